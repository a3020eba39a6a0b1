"""Python tools of dualdyn."""
