"""The parts of the Contours page that stand round its figure."""
