"""The page on the user's own computer. It holds no rule of its own: those are in `_placing`.

settings   what the user chose; `command` gives the same as a command line
reading    the sheet and the rules that the settings lead to
state      the one state, which is the sheet with its settings and its board
steps      the named steps, each of which gives a new state from an old one
questions  what the page asks about a sheet
work       the history of states, the search that is running, and the downloads
view       the state as plain values, and `wording` the library's messages in the page's words
server     the routes, and who may use them
static/    the page itself, which draws what the server sends
"""
