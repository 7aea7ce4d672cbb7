"""Run the notebooks and turn them into a site, a PDF, figure files, slides and a course.

These modules serve the ``cocolib`` command, which is their supported interface.
"""
