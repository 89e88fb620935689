// The API key, asked for when the server wants one. It lives only as long as the page.

const dialog = document.getElementById("key-dialog");
const input = document.getElementById("key");
let key = "";

export function keyHeaders() {
  return key ? { Authorization: `Bearer ${key}` } : {};
}

/** Resolves to whether a key was given. */
export async function askForKey() {
  document.getElementById("key-note").textContent = key
    ? "The server does not know that key. Check it and try again."
    : "Whoever runs the service can give you one. It is forgotten when you leave the page.";
  dialog.returnValue = input.value = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  key = dialog.returnValue ? input.value.trim() : "";
  return key !== "";
}
