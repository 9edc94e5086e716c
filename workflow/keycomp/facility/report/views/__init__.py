"""What each section of a facility's report says: typed answers for its template."""
