"""Questions that draw their own numbers, for exams and for the page of practice.

A question of your own needs only the names here. The book's are listed in ``bank``.
"""

from wtabook.questions.asking import question
from wtabook.questions.drawing import Draw
from wtabook.questions.typesetting import tex

__all__ = ["Draw", "question", "tex"]
