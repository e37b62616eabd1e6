// A small capture between two hosts, with bursts of full packets one way and small ones back.

import { burstyTimes, fileOf } from "./command.js";

export const [SERVER, CLIENT] = ["192.0.2.1", "192.0.2.77"];

/** An Ethernet frame's headers, with IPv4 and UDP. The capture keeps no more of it. */
function headers(/** @type {string} */ from, /** @type {string} */ to, /** @type {number} */ length) {
  const frame = Buffer.alloc(42);
  frame.set([0x08, 0x00, 0x45], 12);
  frame.writeUInt16BE(length - 14, 16);
  frame.set([64, 17], 22);
  frame.set(
    [from, to].flatMap((address) => address.split(".").map(Number)),
    26,
  );
  frame.writeUInt32BE(0x1388_1389, 34);
  frame.writeUInt16BE(length - 34, 38);
  return frame;
}

export function captureFile() {
  const start = Buffer.alloc(24);
  [0xa1b2c3d4, 0x0004_0002, 0, 0, 42, 1].forEach((word, index) => start.writeUInt32LE(word, 4 * index));
  const packets = burstyTimes(3000).map((text, index) => {
    const [from, to, length] = index % 3 ? [SERVER, CLIENT, 1400] : [CLIENT, SERVER, 80];
    const [record, microseconds] = [Buffer.alloc(16), Math.round(Number(text) * 1e6)];
    const words = [1_700_000_000 + Math.floor(microseconds / 1e6), microseconds % 1e6, 42, length];
    words.forEach((word, place) => record.writeUInt32LE(word, 4 * place));
    const frame = headers(from, to, length);
    frame.writeUInt16BE(index, 18);
    return Buffer.concat([record, frame]);
  });
  return fileOf("link.pcap", Buffer.concat([start, ...packets]));
}
