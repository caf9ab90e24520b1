"""Importing and compiling make many lasting objects, which Python would keep looking through."""

__import__("gc").set_threshold(50_000)  # This leaves no name behind in a notebook.
