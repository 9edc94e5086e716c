"""Sends the report to co-authors as a Word file, and takes their edits back.

It needs the extra `keycomp[word]`.
"""
