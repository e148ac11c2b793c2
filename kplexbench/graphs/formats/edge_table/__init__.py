"""Edge lists and tables, whose layout has to be worked out from their first rows."""
