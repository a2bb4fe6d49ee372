"""Design criteria: Hs, periods, Hmax and crest, for all year and by month and sector."""
