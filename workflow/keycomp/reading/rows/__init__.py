"""The third step of reading: the tables of the record become numbers, dates and names."""
