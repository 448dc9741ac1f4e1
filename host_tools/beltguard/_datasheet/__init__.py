"""Reads vendors' datasheets into belt files. `importer` is the way in.

lines, with stacked, spanned and long tables put into plain rows -> chapters (one a belt)
-> tables, minima and facts -> drafts -> audited belt files.
Tables are known by their headings, units and shape alone.
"""
