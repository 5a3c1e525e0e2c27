"""The recall benchmark: how many of the slips that break a run does `check` report?"""
