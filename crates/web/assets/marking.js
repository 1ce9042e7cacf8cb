// Marks a post as spam, with whatever else is ticked. One Undo takes all of it back.

async function mark(/** @type {HTMLFormElement} */ form) {
  const marked = [];
  const wayBack = [];
  const done = [];
  const others = [];
  try {
    const post = JSON.parse(form.dataset.post ?? "{}");
    const alike = JSON.parse(find("[name=alike]:checked", form)?.dataset.posts ?? "[]");
    if (!form.dataset.markedReport) marked.push((await call("POST", "/reports", { ...post, spares_author: !find("[name=author]:checked", form) })).id);
    if (find("[name=author]:checked", form)) done.push("Blocked its author.");
    const report = Number(form.dataset.markedReport ?? marked[0]);
    for (const copy of alike) marked.push((await call("POST", "/reports", { ...copy, spares_author: true })).id);
    for (const box of findAll("[name=block]:checked", form)) {
      const block = JSON.parse(box.dataset.block);
      const answer = await call("POST", "/blocks", { ...block, report }).catch((error) => ({ error }));
      if (answer.error) others.push(`“${block.value}” is not blocked. ${asSentence(answer.error)}`);
      if (answer.proposal) others.push(`“${block.value}” is proposed to a manager.`);
      if (answer.change) wayBack.push(reversal(answer.change));
      if (answer.change) done.push(`Blocked “${block.value}”.`);
    }
  } finally {
    if (marked.length) wayBack.push(withdrawal(marked));
    if (marked.length) done.unshift(marked.length === 1 ? "Marked as spam." : `Marked ${marked.length} posts as spam.`);
    if (wayBack.length) remember(done.join(" "), wayBack);
  }
  await swap();
  if (others.length) showDialog("Not all of it is done", others.join("\n\n"));
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || form.id !== "mark") return;
  event.preventDefault();
  busyWith(form, () => mark(form));
});
