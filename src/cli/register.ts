import { messageOf } from "../base/errors.js";
import { stateFolder } from "../base/state-folder.js";
import type { Registration } from "../components/registry.js";
import { storeRegistration } from "../components/store.js";
import { progId } from "../typelib/names.js";
import { type Command, parseFlags, UsageError } from "./command.js";
import { loadCompiler, tellServer } from "./components.js";
import { print, warn } from "./output.js";

export const run: Command = async (args) => {
  const options = { name: { type: "string" }, watch: { type: "boolean" } } as const;
  const { values, positionals } = parseFlags({ args, options, allowPositionals: true });
  const [path] = positionals;
  if (path === undefined || positionals.length > 1) throw new UsageError("Name one .ts file or one folder.");
  const { compileComponent, watchSources } = loadCompiler();
  if (!values.watch) return void (await register(await compileComponent(path, values.name)));

  let revision: string | undefined;
  watchSources(path, values.name, async () => {
    try {
      const registration = await compileComponent(path, values.name);
      if (registration.library.revision !== revision) await register(registration);
      revision = registration.library.revision;
    } catch (error) {
      revision = undefined;
      warn(`${messageOf(error)}\nWhat was registered before stays.`);
    }
  });
  print("Watching for changes. Ctrl-C stops that, and leaves the component registered.");
  return new Promise(() => undefined);
};

async function register(registration: Registration): Promise<void> {
  const home = stateFolder();
  await storeRegistration(home, registration);
  await tellServer(home);
  const { library } = registration;
  const creatable = library.classes.filter(({ instancing }) => instancing !== "PublicNotCreatable");
  print(
    `Registered ${library.name}: ${creatable.map((owner) => progId(library, owner)).join(", ") || "no class can be created"}`,
  );
}
