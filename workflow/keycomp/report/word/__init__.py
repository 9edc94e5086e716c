"""report.html as a Word document, for co-authors. It needs the extra `keycomp[word]`."""
