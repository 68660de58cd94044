import type { Activity } from "../base/activity.js";
import { limits } from "../base/limits.js";
import { once } from "../base/once.js";
import type { ServerStatus } from "../base/state-folder.js";
import { excerptFor } from "../typelib/excerpt.js";
import type { Schema, TypeLibrary } from "../typelib/model.js";
import { globalMembers, MethodTable } from "../typelib/names.js";
import { toOpenRpc } from "../typelib/open-rpc.js";
import type { CheckedParam, Method } from "./method.js";
import { CANCEL } from "./session.js";
import type { Sessions } from "./sessions.js";

const DEFAULT_LEASE_SECONDS = 300;
/** No longer than the idle time, so that a killed client holds the server no longer than a quiet one. */
const LONGEST_LEASE_SECONDS = limits.idleMinutes * 60;

export interface ServerControl {
  library: TypeLibrary;
  sessions: Sessions;
  proof: string;
  activity: () => Activity;
  pageUrl: () => string;
  status: () => ServerStatus;
  usedByOthers: () => boolean;
  stop: () => void;
}

/** The `rpc.` methods, which concern the server and the session rather than an object. */
export function protocolMethods({
  library,
  sessions,
  proof,
  activity,
  pageUrl,
  status,
  usedByOthers,
  stop,
}: ServerControl): Method[] {
  const id = required("id", { type: ["string", "number"] }, (value) => ["string", "number"].includes(typeof value));
  const session = required("session", { type: "string" }, (value) => typeof value === "string");
  const member = optional("member", { type: "string" }, (value) => typeof value === "string");
  const flag = (name: string): CheckedParam =>
    optional(name, { type: "boolean" }, (value) => typeof value === "boolean");
  const leaseSeconds = optional(
    "leaseSeconds",
    { type: "number", minimum: 1, maximum: LONGEST_LEASE_SECONDS },
    (value) => typeof value === "number" && value >= 1 && value <= LONGEST_LEASE_SECONDS,
  );
  const members = new MethodTable(globalMembers(library));
  return [
    method(
      "rpc.discover",
      [],
      once(() => toOpenRpc([library])),
    ),
    method("rpc.describe", [member], ([name]) => {
      if (name === undefined) return [library];
      const known = members.find(name as string);
      return known ? [excerptFor(known.library, known.owner, known.member.name)] : [];
    }),
    method("rpc.status", [], status),
    method("rpc.activity", [], activity),
    method("rpc.openPage", [], pageUrl),
    method("rpc.ping", [], () => proof),
    method(CANCEL, [id], ([target], caller) => caller.session.cancel(JSON.stringify(target))),
    method("rpc.openSession", [leaseSeconds, flag("localDates")], ([seconds = DEFAULT_LEASE_SECONDS, local]) => ({
      session: sessions.lease(seconds as number, local === true),
      leaseSeconds: seconds,
    })),
    method("rpc.closeSession", [session], ([name]) => sessions.release(name as string)),
    method("rpc.stop", [flag("ifUnused")], ([onlyIfUnused]) => {
      if (onlyIfUnused && usedByOthers()) return false;
      stop();
      return true;
    }),
  ];
}

function method(name: string, params: CheckedParam[], invoke: Method["invoke"]): Method {
  return { method: name, params, types: {}, invoke };
}

function required(name: string, schema: Schema, validate: CheckedParam["validate"]): CheckedParam {
  return { name, schema, validate, optional: false };
}

function optional(name: string, schema: Schema, validate: CheckedParam["validate"]): CheckedParam {
  return { name, schema, validate, optional: true };
}
