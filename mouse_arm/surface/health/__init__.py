"""Detects surface sensors that are blind or disagree with the others."""
