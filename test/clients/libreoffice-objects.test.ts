// Components' objects in headless Calc, against the real server.
import { join } from "node:path";
import { expect, test } from "vitest";
import { emitters } from "../../src/generate/clients.js";
import { failure, resultsOf } from "../support/basic.js";
import { codeOf, DECLARATIONS, objectPrograms, promisedBy, registered } from "../support/basic-objects.js";
import { calcUsers, committed } from "../support/calc.js";
import { ROOT } from "../support/folders.js";
import { hostedFixture } from "../support/libraries.js";
import { named } from "../support/relay.js";
import { serve } from "../support/server.js";

const calcUser = calcUsers();
const { lateBound, typed, builtIn } = objectPrograms({ listed: (args) => args, handler: (name) => `"${name}"` });

async function expectSteps({ run }, steps, modules = {}, options = {}) {
  const all = { ...committed("libreoffice"), ...modules };
  const code = `Set Visit = New UsefulRecord\n${codeOf(steps)}`;
  expect(resultsOf(await run(code, { modules: all, declarations: DECLARATIONS, ...options }))).toEqual(promisedBy(steps));
}

test.each(lateBound)("with nothing generated, %s", async (_, steps) => {
  const someone = calcUser();
  await registered(someone, "Zoo", "libreoffice");
  await expectSteps(someone, steps);
});

test.each(typed)("%s", async (_, steps) => {
  const someone = calcUser();
  await expectSteps(someone, steps, await registered(someone, "Zoo", "libreoffice"));
});

test("the server's own classes come with the client, and hide none of Basic's names", async () => {
  const hosted = await hostedFixture("built-ins", "Useful");
  const modules = emitters.libreoffice(hosted.library, join(ROOT, "clients"));
  await expectSteps(calcUser(), builtIn, modules, { env: named(await serve(hosted)) });
});

test("a class's members hide none of the user's names", async () => {
  const someone = calcUser();
  const mine = 'Function Speak()\nSpeak = "mine"\nEnd Function\nSub Count(Number, Note)\nRemember "counted"\nEnd Sub';
  const steps = [
    'Set Pet = App.CreateObject("Zoo.Dog")',
    'UsefulOn Pet, "Counted", "Zz.Count"',
    "Pet.Count 1",
    'Label = "a variable"',
    ["? Array(Speak(), Label, Heard)", ["mine", "a variable", "counted"]],
    ['! UsefulOn Pet, "Fed", "Nowhere"', null],
    ['! Pet.Feed "hay"', failure(35, expect.stringContaining("Nowhere"))],
  ];
  await expectSteps(someone, steps, { ...(await registered(someone, "Zoo", "libreoffice")), Zz: mine }, { declarations: `${DECLARATIONS}Sub Remember(Note)\nHeard = Note\nEnd Sub\n` });
});

// Wine's cscript loses the error of a default method, so this cannot be shown there.
test("a handler's failure is raised by the call, after the other events", async () => {
  const someone = calcUser();
  const steps = [
    "Set Pet = New ZooAnimal",
    'UsefulOn Pet, "Counted", "OnCountedFail"',
    ["! Pet.Count 2", failure(3001, "The handler failed.", "Mine")],
    ["? Heard", "1;2;"],
  ];
  await expectSteps(someone, steps, await registered(someone, "Zoo", "libreoffice"));
});
