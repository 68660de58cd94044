// Runs the peer that its input names, prints its port, and ends with its input.
import { createInterface } from "node:readline";
import { type PeerName, PEERS } from "./peers.js";

createInterface(process.stdin)
  .on("line", (name: PeerName) => void PEERS[name].serve().then((port) => console.log(String(port))))
  .on("close", () => process.exit());
