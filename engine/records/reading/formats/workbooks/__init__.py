"""Makes a workbook cheap to open, before the library sees it.

The library holds a sheet as a full rectangle, with a copy of its text in every cell, and ends the
process if memory runs out. So each module here finds where the cells of one format lie, leaves out
strays and closes gaps. What a cell means is left to the library.
"""
