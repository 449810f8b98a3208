"""Doing a batch's runs, checking them, and keeping them in its folder."""
