"""Adapters for other LED libraries. Import the one that you need."""
