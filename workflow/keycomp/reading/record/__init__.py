"""The second step of reading: one record says what each cell of the sheets is."""
