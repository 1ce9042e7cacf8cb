"""Three usual ways to score later posts by earlier ones. Higher is more like spam."""

import subprocess
import tempfile
from pathlib import Path

from sklearn.feature_extraction.text import CountVectorizer, TfidfVectorizer
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from labelled import Post, Split, is_spam
from timing import BenchError

MAIL_HEADER = "Content-Type: text/plain; charset=utf-8\n\n"


def svm(split: Split) -> list[float]:
    letters = TfidfVectorizer(analyzer="char_wb", ngram_range=(1, 5), sublinear_tf=True)
    model = make_pipeline(letters, LinearSVC(class_weight="balanced"))
    model.fit(_texts(split.earlier), [is_spam(post) for post in split.earlier])
    return [float(score) for score in model.decision_function(_texts(split.later))]


def naive_bayes(split: Split) -> list[float]:
    model = make_pipeline(CountVectorizer(binary=True), MultinomialNB())
    model.fit(_texts(split.earlier), [is_spam(post) for post in split.earlier])
    return [float(spam - ordinary) for ordinary, spam in model.predict_log_proba(_texts(split.later))]


def bogofilter(split: Split) -> list[float]:
    """Each post is the body of a mail, and the settings are its own."""
    with tempfile.TemporaryDirectory() as scratch:

        def run(option: str, posts: list[Post]) -> list[str]:
            files = [Path(scratch, f"{number}.eml") for number in range(len(posts))]
            for file, text in zip(files, _texts(posts), strict=True):
                file.write_text(MAIL_HEADER + text, "utf-8")
            command = ["bogofilter", "-C", "-d", scratch, "-b", option]
            names = "".join(f"{file}\n" for file in files)
            # Its status is the verdict on the last mail.
            done = subprocess.run(command, input=names, capture_output=True, text=True, check=False)
            if done.returncode not in (0, 1, 2):
                raise BenchError(f"bogofilter failed: {done.stderr}")
            return done.stdout.splitlines()

        run("-s", [post for post in split.earlier if is_spam(post)])
        run("-n", [post for post in split.earlier if not is_spam(post)])
        return [float(line.split()[-1]) for line in run("-TT", split.later)]


def _texts(posts: list[Post]) -> list[str]:
    """All that the model is given of each."""
    fields = ([post.get("title"), post["body"], *post.get("author", {}).values()] for post in posts)
    return ["\n".join(str(field) for field in own if field) for own in fields]
