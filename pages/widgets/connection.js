// Only the browser can tell that an edit has not reached the server.
(() => {
  if (document.getElementById("lumbung-connection")) return;
  const SILENT_MS = 4000, BACK_MS = 15000;
  const GRID_DELAY_MS = 400; // a grid sends an edit 150 ms after it is made
  const LONGEST_HOLD_MS = 5000;
  const app = document.querySelector('[data-testid="stApp"]');
  const banner = document.createElement("div");
  banner.id = "lumbung-connection";
  banner.setAttribute("role", "alert");
  document.body.append(banner);

  let state = "", fading, silence, unanswered = false;
  function show(next) {
    state = banner.className = next;
    banner.textContent = window.lumbungWords[next] ?? "";
    clearTimeout(fading);
    if (next === "back") fading = setTimeout(() => show(""), BACK_MS);
  }
  const connected = () => app.dataset.testConnectionState === "CONNECTED";
  const running = () => app.dataset.testScriptState !== "notRunning";

  // "Back" waits for the run that redraws the page from what is saved.
  new MutationObserver((changes) => {
    const ran = changes.some((change) => change.oldValue === "running");
    if (!connected()) show("lost");
    else if (state === "lost" && ran && !running()) show("back");
  }).observe(app, {
    attributeFilter: ["data-test-connection-state", "data-test-script-state"],
    attributeOldValue: true,
  });

  // A link that died without closing still looks connected, but nothing answers on it.
  function answered() {
    clearTimeout(silence);
    if (state === "silent") show("");
    unanswered = false;
  }
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) {
    this.addEventListener("message", answered);
    if (!unanswered) silence = setTimeout(() => state === "lost" || show("silent"), SILENT_MS);
    unanswered = true;
    return send.call(this, data);
  };

  // A download that came over the connection itself; see export.py.
  window.lumbungSave = ({ name, type, data }) => {
    const bytes = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
    const href = URL.createObjectURL(new Blob([bytes], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };

  // A click that leaves the section would take the grid or field away before its edit is saved.
  const GRID = '[data-testid="stDataFrame"], #portal';
  let typed = false, committing = false, editedAt = -Infinity, replaying = false;
  const edited = () => { editedAt = performance.now(); };
  const listen = (type, action) => window.addEventListener(type, action, true);
  function settled() {
    const waited = performance.now() - editedAt;
    return waited > LONGEST_HOLD_MS || (waited > GRID_DELAY_MS && !unanswered && !running());
  }
  listen("input", (event) => { typed = event.target.matches("textarea, [type=text]"); });
  listen("paste", (event) => event.target.closest?.(GRID) && edited());
  listen("keydown", (event) => {
    if (event.target.closest?.(GRID) || (typed && event.key === "Enter")) edited();
    if (event.key === "Enter") typed = false;
  });
  listen("pointerdown", (event) => {
    committing = typed || event.target.closest(GRID) || document.querySelector("#portal :is(textarea, input)");
    typed = false;
  });
  listen("click", (event) => {
    if (committing) edited();
    committing = false;
    const control = event.target.closest?.("a, button");
    if (!control || replaying || settled()) return;
    if (control.closest(`${GRID}, [data-testid="stForm"], [data-testid="stFileUploader"]`)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    const wait = setInterval(() => {
      if (!settled()) return;
      clearInterval(wait);
      replaying = true;
      control.click();
      replaying = false;
    }, 50);
  });
})();
