"""What each exercise asks for. Its answer and usual mistakes are computed when they are needed."""

from epitools.book.answers import beyond, many_tables, one_table, validity

ANSWERS = one_table.ANSWERS | many_tables.ANSWERS | beyond.ANSWERS | validity.ANSWERS
