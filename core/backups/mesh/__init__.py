"""Sketches of networks with traffic between most sites: links, judged by cuts and a flow."""
