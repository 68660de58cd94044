import { ErrorCode, quote, UsefulError } from "../../base/errors.js";
import type { ClassInfo, EnumInfo, TypeLibrary } from "../../typelib/model.js";
import { isGlobal, ROOT_CLASS } from "../../typelib/names.js";
import type { Params } from "../channel.js";
import type { AnyComponent, RemoteObject } from "../object-types.js";
import { buildClass, standInFor } from "./class-builder.js";
import type { ConnectOptions } from "./connect-options.js";
import { GlobalObject } from "./global-object.js";
import { Sessions } from "./sessions.js";

/** For a server that was started with a library of another kind. Its members are reached by `call`. */
const NO_APPLICATION: ClassInfo = {
  name: ROOT_CLASS,
  description: "",
  instancing: "GlobalSingleUse",
  implements: [],
  collection: false,
  members: [],
  events: [],
};

/** Connects, and builds the object that has the members of the server's `Application` and those of a `Client`. */
export async function openApplication(options: ConnectOptions): Promise<RemoteObject> {
  const sessions = new Sessions(options);
  const [library] = (await sessions.current()).link.libraries as [TypeLibrary];
  const remoteClass = { library, owner: library.classes.find(({ name }) => name === ROOT_CLASS) ?? NO_APPLICATION };

  class Application extends buildClass(remoteClass) {
    override call(method: string, params: Params = []): Promise<unknown> {
      return sessions.call(method, params);
    }

    component(name: string): Promise<AnyComponent> {
      return componentNamed(name, sessions);
    }

    close(): Promise<void> {
      return sessions.close();
    }

    override release(): Promise<void> {
      return this.close();
    }

    override [Symbol.dispose](): void {
      void this.close();
    }
  }
  return new Application(new GlobalObject(remoteClass, sessions));
}

async function componentNamed(name: string, sessions: Sessions): Promise<AnyComponent> {
  const library = await (await sessions.current()).libraries.fetch(String(name));
  if (!library) {
    throw new UsefulError(
      ErrorCode.CannotCreateObject,
      `No component ${quote(String(name))} is registered: see "useful list".`,
    );
  }
  const enums = library.enums.map((one): [string, object] => [one.name, constantsOf(one)]);
  const globals = library.classes
    .filter(isGlobal)
    .map((owner): [string, object] => [owner.name, standInFor(new GlobalObject({ library, owner }, sessions))]);
  return Object.freeze(Object.fromEntries([...enums, ...globals]));
}

function constantsOf({ members }: EnumInfo): object {
  return Object.freeze(Object.fromEntries(members.map(({ name, value }) => [name, value])));
}
