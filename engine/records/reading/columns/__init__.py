"""What each column of a sheet holds, and in which unit, time zone and convention."""
