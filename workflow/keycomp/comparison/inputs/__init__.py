"""What the laboratories and the pilot provide, read and checked."""
