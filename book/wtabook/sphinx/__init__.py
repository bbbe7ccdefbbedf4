"""What Sphinx needs to lay out the book. ``extension`` connects it all."""
