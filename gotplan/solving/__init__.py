"""Choosing a method and a router by name, and running them within limits."""
