"""Topologies in the formats of graph tools: node-link JSON, GML and GraphML."""
