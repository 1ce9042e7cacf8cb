"""What is measured, beside what, and the targets."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import block_lists
import dashboard
import far_database
import flood
import heavy_writes
import labelled
import large_posts
import latency
import learning
import mining
import product
import replicas
import rule_files
import service
import slow_posts
import synthetic
from data import Data, Posts
from peers import classifiers, php, scorers
from peers.hyperscan_prefilter import HyperscanPrefilter
from peers.joined_regexes import JoinedRegexes
from report import Peer, Result, megabytes, percent, rate, share
from timing import BenchError, medians

#: Copies of the posts that are added to time one post: enough to dwarf the jitter of the start.
EXTRA_ORDINARY = 4
EXTRA_LINKS = 20
EXTRA_FOR_THREADS = 16
EXTRA_FOR_A_MILLION = 12


@dataclass
class Bench:
    data: Data
    binary: Path
    scratch: Path
    rounds: int

    @property
    def slow_rounds(self) -> int:
        """For measurements that take many seconds each, and so vary little."""
        return min(self.rounds, 3)

    def scan(self, rules: Path, posts: Posts) -> product.Scan:
        return product.Scan(self.binary, rules, posts, self.scratch)

    @cached_property
    def smokedetector(self) -> product.Scan:
        return self.scan(self.data.smokedetector, self.data.ordinary)

    @cached_property
    def hyperscan(self) -> HyperscanPrefilter:
        return HyperscanPrefilter(self.data)


def post(bench: Bench) -> list[Result]:
    """a post with SmokeDetector's lists, beside Hyperscan's scan call"""
    peer = bench.hyperscan
    ours, theirs = medians(bench.rounds, bench.smokedetector.per_post(EXTRA_ORDINARY), peer.per_post)
    name = f"Hyperscan, unverified, less {peer.refused} entries that it refuses"
    return [Result("A post, SmokeDetector's lists", ours, Peer(name, theirs), at_most=1 / 3)]


def everything(bench: Bench) -> list[Result]:
    """the same with disguises and built-in detections"""
    scan = replace(bench.smokedetector, as_written=False)
    ours, theirs = medians(bench.rounds, scan.per_post(EXTRA_ORDINARY), bench.hyperscan.per_post)
    return [Result("A post, with everything on but DNS", ours, Peer("Hyperscan", theirs), at_most=0.55)]


def start(bench: Bench) -> list[Result]:
    """from start to first result, beside Hyperscan's compile"""
    ours, theirs = medians(bench.slow_rounds, bench.smokedetector.start, bench.hyperscan.compile)
    return [Result("From start to first result", ours, Peer("Hyperscan's compile", theirs), at_most=1 / 15)]


def regex(bench: Bench) -> list[Result]:
    """the same posts, beside Python's regex with each list joined"""
    peer = JoinedRegexes(bench.data)
    ours, theirs = medians(bench.slow_rounds, bench.smokedetector.per_post(EXTRA_ORDINARY), peer.per_post)
    return [Result("A post, SmokeDetector's lists", ours, Peer("Python `regex`, lists joined", theirs))]


def mediawiki(bench: Bench) -> list[Result]:
    """a post of links, beside MediaWiki's batched loop in PHP"""
    scan = bench.scan(bench.data.mediawiki, bench.data.links)
    ours, theirs = medians(bench.rounds, scan.per_post(EXTRA_LINKS), php.mediawiki(bench.data))
    peer = Peer("MediaWiki's batched loop, PHP", theirs)
    return [Result("A post of links, MediaWiki's blacklist", ours, peer, at_most=1 / 100)]


def wordpress(bench: Bench) -> list[Result]:
    """a post with WordPress's keys, beside WordPress's loop in PHP"""
    scan = bench.scan(bench.data.wordpress, bench.data.ordinary)
    ours, theirs = medians(bench.slow_rounds, scan.per_post(EXTRA_ORDINARY), php.wordpress(bench.data))
    return [Result("A post, WordPress's keys", ours, Peer("WordPress's loop, PHP", theirs), at_most=1 / 5000)]


def threads(bench: Bench) -> list[Result]:
    """two threads beside one, and beside two processes"""
    if os.cpu_count() == 1:
        raise BenchError("this machine has one core")
    scans = (replace(bench.smokedetector, threads=count) for count in (1, 2))
    one, two, apart = medians(
        bench.rounds,
        *(scan.per_post(EXTRA_FOR_THREADS) for scan in scans),
        bench.smokedetector.per_post_in_two_processes(EXTRA_FOR_THREADS),
    )
    return [
        Result("A post, two threads", two, Peer("one thread", one), at_most=1 / 1.7),
        Result("A post, two threads", two, Peer("two processes of one thread", apart)),
    ]


def entries(bench: Bench) -> list[Result]:
    """a post and the start, with ten times the entries"""
    real = bench.smokedetector
    grown = replace(real, rules=synthetic.write_lists(bench.data, 10, bench.scratch / "ten-times"))
    real_post, grown_post, real_start, grown_start = medians(
        bench.slow_rounds,
        real.per_post(EXTRA_ORDINARY),
        grown.per_post(EXTRA_ORDINARY),
        real.start,
        grown.start,
    )
    return [
        Result("A post, ten times the entries", grown_post, Peer("the real lists", real_post), at_most=3),
        Result(
            "The start, ten times the entries", grown_start, Peer("the real lists", real_start), at_most=12
        ),
    ]


def million(bench: Bench) -> list[Result]:
    """a million blocked domains, and a million ranges: the start, peak memory, and what they add to a post"""
    posts = block_lists.with_addresses(bench.data.ordinary, bench.scratch / "addressed.jsonl")
    without = replace(bench.smokedetector, posts=posts, as_written=False)
    results = []
    for kind in block_lists.KINDS:
        alone = replace(without, rules=kind.write(bench.scratch / kind.name))
        added = replace(without, rules=block_lists.with_other_lists(alone.rules, without.rules))
        start, peak = medians(bench.rounds, alone.start, partial(alone.peak_bytes, 1))
        ours, theirs = medians(bench.rounds, *(it.per_post(EXTRA_FOR_A_MILLION) for it in (added, without)))
        work = f"a million {kind.name}"
        results += [
            Result(f"The start, {work}", start, at_most=2),
            Result(f"Peak memory, {work}", peak, at_most=150e6, show=megabytes),
            Result(f"A post, everything on and {work}", ours, Peer("without them", theirs), at_most=1.1),
        ]
    return results


def slow(bench: Bench) -> list[Result]:
    """the slowest of many posts of 30,000 characters that are built to be slow, beside ordinary ones"""
    search = slow_posts.Search(bench.data, bench.scratch, bench.rounds)
    return [
        Result(f"A slow post, {mode}: {kind}", ours, Peer("an ordinary post as long", usual), at_most=100)
        for kind, slowest, ordinary in search.slowest_of_each_kind()
        for mode, ours, usual in zip(slow_posts.MODES, slowest, ordinary, strict=True)
    ]


def edit(bench: Bench) -> list[Result]:
    """adding and removing an entry, and the floor that the literal pass sets"""
    figures = product.engine_figures(bench.data.root)
    return [
        Result("One entry added", figures["add_ms"] / 1e3, at_most=0.05),
        Result("One entry removed", figures["remove_ms"] / 1e3, at_most=0.05),
        Result("A post, the bare literal pass", figures["literal_pass_us"] / 1e6),
    ]


def memory(bench: Bench) -> list[Result]:
    """peak memory with SmokeDetector's lists, and with ten times the posts"""
    scan = bench.smokedetector
    once, tenfold = medians(bench.slow_rounds, lambda: scan.peak_bytes(1), lambda: scan.peak_bytes(10))
    return [
        Result("Peak memory, SmokeDetector's lists", once, at_most=200e6, show=megabytes),
        # It must not grow. The twentieth is for the allocator, which never gives the same figure twice.
        Result("Peak memory, ten times the posts", tenfold, Peer("the posts once", once), 1.05, megabytes),
    ]


def large(bench: Bench) -> list[Result]:
    """peak memory on the worst of many posts of 4 MiB that are built to take it"""
    scan = replace(bench.smokedetector, as_written=False)
    peaks = {
        name: replace(scan, posts=posts).peak_bytes(1) for name, posts in large_posts.each(bench.scratch)
    }
    worst = max(peaks, key=peaks.__getitem__)
    return [Result(f"Peak memory, 4 MiB of {worst}", peaks[worst], at_most=150e6, show=megabytes)]


def api(bench: Bench) -> list[Result]:
    """posts over HTTP, scanned and stored, and a change of a list"""
    command = replace(bench.smokedetector, as_written=False).per_post(EXTRA_ORDINARY)
    with service.Running(bench.binary, bench.data, ["--data", str(bench.scratch / "api")]) as running:
        add, remove = running.list_changes()
        scanned, stored, alone = medians(
            bench.slow_rounds, running.per_post("scan"), running.per_post("posts"), command
        )
    return [
        Result("`POST /scan`, 32 connections", scanned, Peer("`scan --threads 1`", alone), at_most=2),
        Result("`POST /posts`, durable, SQLite", stored, Peer("`POST /scan`", scanned), at_most=4),
        Result("An entry added over HTTP, in a store without posts", add, at_most=0.05),
        Result("An entry removed over HTTP", remove, at_most=0.05),
    ]


def rules(bench: Bench) -> list[Result]:
    """what 600 real rules add to a scan"""
    without = replace(bench.smokedetector, as_written=False)
    folder = rule_files.beside_smokedetector(bench.data, 600, bench.scratch / "with-rules")
    scans = replace(without, rules=folder), without
    ours, alone = medians(bench.rounds, *(scan.per_post(EXTRA_ORDINARY) for scan in scans))
    return [Result("A post, everything on and 600 rules", ours, Peer("without them", alone), at_most=1.25)]


def rates(bench: Bench) -> list[Result]:
    """what a rule with a rate adds to `POST /posts`"""
    keys = "author", "text"
    with contextlib.ExitStack() as stack:
        stores = (["--data", str(bench.scratch / f"rates-{name}")] for name in ("none", *keys))
        services = [stack.enter_context(service.Running(bench.binary, bench.data, store)) for store in stores]
        for running, key in zip(services[1:], keys, strict=True):
            rule = {"list": "rules.yaml", "entry": rule_files.rate(key), "reason": "a benchmark"}
            running.call("POST", "/api/v1/entries", rule)
        alone, *times = medians(bench.slow_rounds, *(running.per_post("posts") for running in services))
    return [
        Result(f"`POST /posts`, with a rate by {key}", time, Peer("without it", alone), at_most=1.1)
        for key, time in zip(keys, times, strict=True)
    ]


def checks(bench: Bench) -> list[Result]:
    """a check before saving at the 99th percentile, while 300 clients send posts of 1 MiB"""
    with service.Running(bench.binary, bench.data, ["--data", str(bench.scratch / "checks")]) as running:
        quiet = flood.slowest_checks(running, is_flooded=False)
        flooded = flood.slowest_checks(running, is_flooded=True)
    name = "`POST /check` beside a flood, 99th percentile"
    return [
        Result(name, flooded, Peer("without the flood", quiet)),
        Result(name, flooded, Peer("the limit", 0.05), at_most=1),
    ]


def backtest(bench: Bench) -> list[Result]:
    """backtests over 500,000 posts beside ripgrep; also on a new PostgreSQL named in BENCH_POSTGRES"""
    archive = service.Archive(bench.binary, bench.data, bench.scratch)
    stores = {"SQLite": ["--data", str(bench.scratch / "backtest")]}
    if url := os.environ.get("BENCH_POSTGRES"):
        stores["PostgreSQL"] = ["--database", url]
    results = []
    for database, store in stores.items():
        archive.import_into(store)
        is_judged = database == "SQLite"
        with service.Running(bench.binary, bench.data, store) as running:
            for trial in service.TRIALS:
                measures = running.backtest(trial, archive.hits(trial)), archive.ripgrep(trial)
                ours, theirs = medians(bench.slow_rounds, *measures)
                work = f"Backtest of {trial.name}, {database}"
                results.append(Result(work, ours, Peer("ripgrep", theirs), 3 if is_judged else None))
            work = f"Peak memory of the service with 500,000 posts, {database}"
            results.append(Result(work, running.peak_bytes(), at_most=400e6, show=megabytes))
    return results


def pages(bench: Bench) -> list[Result]:
    """each page of the dashboard, with 500,000 posts and 50,000 reports, and with a tenth of them"""
    stores = [dashboard.fill(bench.binary, bench.data, bench.scratch, posts) for posts in (500_000, 50_000)]
    with (
        service.Running(bench.binary, bench.data, stores[0]) as full,
        service.Running(bench.binary, bench.data, stores[1]) as tenth,
    ):
        rounds = 3 * bench.rounds
        times = {path: medians(rounds, full.page(path), tenth.page(path)) for path in dashboard.PAGES}
    slowest = sorted(times, key=lambda path: -times[path][0])[:3]
    steepest = sorted(times, key=lambda path: -times[path][0] / times[path][1])[:3]
    return [
        *(Result(f"The slowest pages: `{path}`", times[path][0], at_most=0.1) for path in slowest),
        *(
            Result(f"The pages that grow most: `{path}`", times[path][0], Peer("a tenth", times[path][1]), 3)
            for path in steepest
        ),
    ]


def flags(bench: Bench) -> list[Result]:
    """from a post's arrival to its report in a room and its three flags"""
    with service.Running(bench.binary, bench.data, ["--data", str(bench.scratch / "flags")]) as running:
        taken = latency.seconds_to_flags(running)
    work = "From a post to its report in a room and three flags"
    return [
        Result(f"{work}, median", taken[len(taken) // 2]),
        Result(f"{work}, 99th percentile", taken[len(taken) * 99 // 100], at_most=0.25),
    ]


def scale(bench: Bench) -> list[Result]:
    """three replicas on the PostgreSQL named in BENCH_POSTGRES: changes, a feed's takeover, and cost"""
    if not (url := os.environ.get("BENCH_POSTGRES")):
        return []
    with replicas.Database(url) as database, replicas.started(bench.binary, bench.data, database) as three:
        change = replicas.slowest_change(three)
        after_cut = replicas.slowest_change(three, lambda: database.cut_off(2))
        scanned, one, shared = medians(
            bench.slow_rounds,
            three[0].per_post("scan"),
            lambda: replicas.per_post(three[:1]),
            lambda: replicas.per_post(three),
        )
        takeover = replicas.seconds_to_new_reader(three)
        size = database.bytes_per_post()
    text = sum(map(len, bench.data.ordinary.lines)) / len(bench.data.ordinary.lines)
    return [
        Result("An entry live on all of three replicas, slowest of 20", change, at_most=1),
        Result("The same, when one has just lost its connections", after_cut, at_most=1),
        Result("A feed's new reader, after SIGKILL of the old", takeover),
        Result("`POST /posts`, durable, PostgreSQL", one, Peer("`POST /scan`", scanned)),
        Result("The same, over three replicas", shared, Peer("one replica", one)),
        Result("A stored post, with indexes", size, Peer("its JSON", text), show="{:,.0f} bytes".format),
    ]


def distance(bench: Bench) -> list[Result]:
    """intake with the PostgreSQL named in BENCH_POSTGRES 2 ms away, and two replicas at 10 ms"""
    if not (url := os.environ.get("BENCH_POSTGRES")):
        return []
    posts = far_database.write_posts(bench.binary, bench.data, bench.scratch)
    intake = far_database.Intake(bench.binary, bench.data, posts, url)
    with (
        far_database.relayed(url, 0.002, bench.scratch) as near,
        far_database.relayed(url, 0.010, bench.scratch) as far,
    ):
        direct = Peer("without it", far_database.round_trip(url))
        round_trips = [
            Result("A round trip through the relay of 2 ms", far_database.round_trip(near), direct),
            Result("A round trip through the relay of 10 ms", far_database.round_trip(far), direct),
        ]
        at_hand, away, one, two = medians(
            bench.slow_rounds,
            lambda: intake.posts_a_second(url),
            lambda: intake.posts_a_second(near),
            lambda: intake.posts_a_second(far),
            lambda: intake.posts_a_second(far, replicas=2),
        )
    work = "Posts from 64 clients, a fifth of them spam, PostgreSQL 2 ms away"
    return [
        *round_trips,
        Result(work, away, Peer("at hand", at_hand), show=rate, at_least=0.5),
        Result("At 10 ms, two replicas with 64 each", two, Peer("one replica", one), show=rate, at_least=1.7),
    ]


def waits(bench: Bench) -> list[Result]:
    """how long heavy writes make others wait, at 300,000 reports; also on the PostgreSQL in BENCH_POSTGRES"""
    stores = {"SQLite": heavy_writes.fill(bench.binary, bench.data, bench.scratch)}
    results = []
    with contextlib.ExitStack() as stack:
        if url := os.environ.get("BENCH_POSTGRES"):
            postgres = stack.enter_context(replicas.Database(url))
            stores["PostgreSQL"] = postgres.store(0)
            heavy_writes.copy(bench.binary, stores["SQLite"], stores["PostgreSQL"], bench.scratch)
            # A store that had grown to this size would have its statistics.
            postgres.sql("ANALYZE")
        for database, store in stores.items():
            with service.Running(bench.binary, bench.data, store) as running:
                longest = heavy_writes.longest_waits(running, bench.slow_rounds)
            results += [
                Result(f"The longest wait during {write}, {database}", wait, at_most=0.1)
                for write, wait in longest.items()
            ]
    return results


def recall(bench: Bench) -> list[Result]:
    """the model's recall at 1% of ordinary posts, beside an SVM, naive Bayes and bogofilter"""
    ours, results = learning.Learner(bench.binary, bench.data, bench.scratch), []
    peers = {
        "character SVM": scorers.svm,
        "naive Bayes": scorers.naive_bayes,
        "bogofilter": scorers.bogofilter,
    }
    for size, target in zip(labelled.SIZES, (72, 91, 94), strict=True):
        splits = labelled.splits(bench.data, size)
        name, figure = f"Recall after {size}", learning.recall(splits, ours.scores)
        results.append(Result(name, figure, show=percent, at_least=target))
        for peer, scorer in peers.items():
            results.append(Result(name, figure, Peer(peer, learning.recall(splits, scorer)), show=percent))
    spoiled = (
        ("5% of the spam unmarked", [split.with_unmarked_spam() for split in splits], 3),
        ("padded spam", [split.with_padded_spam() for split in splits], 10),
    )
    for name, changed, most_lost in spoiled:
        kept = learning.recall(changed, ours.scores)
        results.append(Result(f"Recall with {name}", kept, show=percent, at_least=figure - most_lost))
    return results


def verdicts(bench: Bench) -> list[Result]:
    """what the whole service holds and blocks at its own thresholds, and the same in `replay`"""
    ours = learning.Learner(bench.binary, bench.data, bench.scratch)

    def rows(name: str, fates: learning.Fates, targets: learning.Fates) -> list[Result]:
        result = partial(Result, show=percent)
        return [
            result(f"{name}: spam stopped", fates.spam_stopped, at_least=targets.spam_stopped or None),
            result(f"{name}: spam blocked", fates.spam_blocked, at_least=targets.spam_blocked or None),
            result(
                f"{name}: ordinary stopped", fates.ordinary_stopped, at_most=targets.ordinary_stopped or None
            ),
            result(
                f"{name}: ordinary blocked", fates.ordinary_blocked, at_most=targets.ordinary_blocked or None
            ),
        ]

    few, splits = (labelled.splits(bench.data, size) for size in ("20 + 200", "all"))
    whole = ours.fates(splits)
    unmarked = ours.fates([split.with_unmarked_spam() for split in splits])
    padded = ours.fates([split.with_padded_spam() for split in splits])
    return [
        *rows(
            "Nothing learned",
            ours.fates(learning.without_earlier_posts(splits)),
            learning.Fates(45, 0, 0.3, 0.05),
        ),
        *rows("After 20 + 200", ours.fates(few), learning.Fates(70, 0, 1.2, 0)),
        *rows("After all", whole, learning.Fates(93, 55, 1.2, 0.1)),
        *rows("5% of the spam unmarked", unmarked, learning.Fates(whole.spam_stopped - 3, 0, 0, 0)),
        *rows("Padded spam", padded, learning.Fates(whole.spam_stopped - 10, 0, 0, 0)),
        *rows("The last 40% of a replay", ours.replayed(), learning.Fates(0, 0, 0, 0)),
    ]


def score(bench: Bench) -> list[Result]:
    """the time that a model adds to a post, beside Hyperscan's scan call"""
    learner = learning.Learner(bench.binary, bench.data, bench.scratch)
    without = replace(bench.smokedetector, as_written=False)
    scans = (
        replace(without, model=learner.model_of(labelled.Split.of(bench.data, "stackexchange", "all"))),
        without,
    )
    both, alone, theirs = medians(
        bench.rounds, *(scan.per_post(EXTRA_ORDINARY) for scan in scans), bench.hyperscan.per_post
    )
    return [
        Result("Scoring a post, with its evidence", both - alone, Peer("Hyperscan", theirs), at_most=1 / 6)
    ]


def learn(bench: Bench) -> list[Result]:
    """the time of `learn` on 100,000 posts, and the memory of one model and of 1,000"""
    ours, maker = (
        learning.Learner(bench.binary, bench.data, bench.scratch),
        mining.Suggest(bench.binary, bench.scratch),
    )
    timers = [ours.learning(maker.spliced(bench.data, count)) for count in (50_000, 100_000)]
    half, learned, scanned = medians(bench.slow_rounds, *timers, maker.timers(bench.data, 100_000)[1])
    largest = (bench.scratch / "model").stat().st_size
    return [
        Result("Learning 100,000 posts", learned, Peer("`scan`, on all cores", scanned), at_most=10),
        Result("Learning 100,000 posts", learned, Peer("50,000 posts", half), at_most=2.2),
        Result("Their model", largest, at_most=8e6, show=megabytes),
        Result(
            "Peak memory of the service, 1,000 quiet sites",
            ours.bytes_of_quiet_sites(),
            at_most=300e6,
            show=megabytes,
        ),
    ]


def later(bench: Bench) -> list[Result]:
    """entries mined from the earlier posts of five sets and tried on the later ones"""
    ours, results = mining.Suggest(bench.binary, bench.scratch), []
    for size, *flags in (*([size] for size in labelled.SIZES), ["all", "--as-written"]):
        scores = ours.on_later_posts(bench.data, size, *flags)
        promises = [is_kept for score in scores for is_kept in score.promises]
        name = " ".join([f"`suggest` after {size}", *flags])
        precision, recall = (0.98, 0.60) if size == "all" else (None, None)
        results += [
            Result(f"{name}, precision", mining.mean_precision(scores), show=share, at_least=precision),
            Result(f"{name}, recall", mining.mean_recall(scores), show=share, at_least=recall),
            Result(f"{name}, ranges missed of {len(promises)}", promises.count(False), show="{:.0f}".format),
        ]
    return results


def suggest(bench: Bench) -> list[Result]:
    """entries mined from some files of comments and tried on another, beside three classifiers"""
    ours = mining.Suggest(bench.binary, bench.scratch)
    precision, recall = mining.precision_and_recall(bench.data, ours)
    results = [
        Result("`suggest`, precision", precision, show=share, at_least=0.96),
        Result("`suggest`, recall", recall, show=share, at_least=0.88),
        Result("`suggest`, entries", ours.most_entries, at_most=60, show="{:.0f}".format),
    ]
    peers = {
        "greedy words and phrases": classifiers.greedy,
        "character n-gram SVM": classifiers.svm,
        "naive Bayes": classifiers.naive_bayes,
    }
    for name, method in peers.items():
        theirs = mining.precision_and_recall(bench.data, method)
        results += [
            Result("`suggest`, precision", precision, Peer(name, theirs[0]), show=share),
            Result("`suggest`, recall", recall, Peer(name, theirs[1]), show=share),
        ]
    return results


def mine(bench: Bench) -> list[Result]:
    """the time of `suggest` on 100,000 posts, beside a scan of them and beside half as many"""
    ours = mining.Suggest(bench.binary, bench.scratch)
    timers = *ours.timers(bench.data, 100_000), ours.timers(bench.data, 50_000)[0]
    mined, scanned, half = medians(bench.slow_rounds, *timers)
    return [
        Result("Mining 100,000 posts", mined, Peer("`scan`, on all cores", scanned), at_most=20),
        Result("Mining 100,000 posts", mined, Peer("50,000 posts", half), at_most=2.2),
    ]


ROWS: dict[str, Callable[[Bench], list[Result]]] = {
    row.__name__: row
    for row in (
        *(post, everything, start, regex, mediawiki, wordpress, threads, entries, million, slow, edit),
        *(memory, large, api, rules, rates, checks, backtest, pages, flags, scale, distance, waits),
        *(recall, verdicts, score, learn, later, suggest, mine),
    )
}
