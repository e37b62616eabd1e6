// Reloads the page when scripts/serve has rebuilt it. Trunk's own script for this is inline, which the
// content security policy forbids. The built site does not have this file.

const socket = new WebSocket(new URL("/.well-known/trunk/ws", location.href.replace(/^http/, "ws")));

socket.onmessage = (/** @type {MessageEvent} */ { data }) => {
  if (JSON.parse(data).type === "reload") location.reload();
  else console.error("The build failed, so this page is out of date. See the output of scripts/serve.");
};
