"""Widgets and charts that pages share. All state lives in the user's own session."""
