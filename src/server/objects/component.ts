import { compileFunction } from "node:vm";
import { ErrorCode, UsefulError } from "../../base/errors.js";
import type { Registration } from "../../components/registry.js";
import type { ClassInfo, TypeLibrary, Validators } from "../../typelib/model.js";
import type { Session } from "../session.js";
import type { ComponentProcess, ProcessSetup } from "./component-process.js";
import type { CheckedLibrary, Place } from "./place.js";

/** A library whose classes callers can name. */
export interface ServedLibrary extends CheckedLibrary {
  /** Where a new object of the class is made, or its global one lives. */
  placeFor(owner: ClassInfo, session: Session): Place;
}

export type StartProcess = (setup: Omit<ProcessSetup, "script" | "output">) => ComponentProcess;

/** One registration of a component, and the processes that run it. */
export class Component implements ServedLibrary {
  readonly registration: Registration;
  readonly library: TypeLibrary;
  readonly validators: Validators;
  readonly #start: StartProcess;
  readonly #processes = new Set<ComponentProcess>();
  /** A session whose own global object is lost hears of it once, rather than go on with a new one unawares. */
  readonly #visits = new WeakMap<Session, ComponentProcess>();
  #shared: ComponentProcess | undefined;
  #retired: string | undefined;

  constructor(registration: Registration, start: StartProcess) {
    this.registration = registration;
    this.library = registration.library;
    this.#start = start;
    const module = { exports: {} };
    (compileFunction(registration.validators, ["module", "exports"]) as (...args: object[]) => void)(
      module,
      module.exports,
    );
    this.validators = module.exports;
  }

  placeFor({ instancing }: ClassInfo, session: Session): Place {
    if (this.#retired)
      throw new UsefulError(ErrorCode.Disconnected, `${this.library.name} ${this.#retired}. Try again.`);
    if (instancing === "SingleUse") return this.#newProcess(true);
    const before = instancing === "GlobalSingleUse" ? this.#visits.get(session) : undefined;
    if (before?.lost && before.visitors.delete(session.id)) throw before.lost;
    if (!this.#shared || this.#shared.lost) this.#shared = this.#newProcess(false);
    if (instancing === "GlobalSingleUse") {
      this.#visits.set(session, this.#shared);
      this.#shared.visitors.add(session.id);
      for (const place of session.objects.visited) if (place.lost) session.objects.visited.delete(place);
      session.objects.visited.add(this.#shared);
    }
    return this.#shared;
  }

  /** @param reason Such as "was registered again". */
  retire(reason: string): void {
    this.#retired = reason;
    for (const process of this.#processes) process.end(reason);
  }

  #newProcess(isSingleUse: boolean): ComponentProcess {
    const process = this.#start({ registration: this.registration, validators: this.validators, isSingleUse });
    this.#processes.add(process);
    void process.ended.then(() => this.#processes.delete(process));
    return process;
  }
}
