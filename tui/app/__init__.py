"""The Textual app: its screens, widgets, state and terminal."""
