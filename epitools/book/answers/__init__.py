"""Each exercise's answer, and what its usual mistakes give, computed when it is asked for."""

from epitools.book.answers import beyond, many_tables, one_table, validity

ANSWERS = one_table.ANSWERS | many_tables.ANSWERS | beyond.ANSWERS | validity.ANSWERS
