"""Work out each column's variable, unit, time zone and direction convention."""
