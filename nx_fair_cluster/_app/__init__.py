"""The page on the user's own computer. It uses public names only.

settings  what the user chose, as arguments of the library and as a command line
wording   the library's messages in the page's words
work      everything that the user has done, held in memory
server    the routes, and who may use them
static/   the page itself, which draws the state that the server sends
"""
