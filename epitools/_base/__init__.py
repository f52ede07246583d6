"""What everything else stands on: checks of arguments, display, colours, and saving files."""
