"""The one reader and the one writer of Stim's objects and text."""
