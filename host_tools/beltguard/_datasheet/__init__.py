"""Reads vendors' datasheets into belt files. `importer` is the way in.

lines, with stacked, spanned and long tables put into plain rows -> chapters (one a belt)
-> tables, grids, minima and facts -> drafts -> audited belt files.
Tables are known by their headings, units and shape alone. Three safeguards catch what that misses:
`likeness` holds each belt against the known ones, `unused` lists the figures that were left, and
`form` makes a belt file to fill in of a sheet that is refused.
"""
