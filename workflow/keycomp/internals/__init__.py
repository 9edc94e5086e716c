"""Every use of a library's private interface. README.md in this folder says why each is needed."""
