"""Pages, figures and exports of a plan. Each is imported on first use: matplotlib loads slowly."""
