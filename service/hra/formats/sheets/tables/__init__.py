"""Tables, and the roles of their rows and columns, found from structure. Words only confirm.

`blocks` cuts a sheet apart. `recognition` tries each block as each `kind`, either way up, by
`arrays` or `records`. `rows`, `siblings` and `decoys` then tell data from what only stands among
it. `overrides` goes before all of these, and `account` says what came of them.
"""
