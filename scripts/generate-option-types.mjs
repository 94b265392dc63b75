// Writes the published type of each options object from its zod schema, so that an editor shows every option's meaning
// and default, and the two cannot drift apart. With --check it writes nothing, and fails if a file is out of date.
//
// The types are object types and not `interface` declarations, because only those can be passed where a
// `Record<string, unknown>` is wanted, as the locator's functions do.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { runnerImport } from "vite";
import { COMMON_MEANINGS, OPTION_TYPES } from "./option-types.mjs";
import { root } from "./workspace.mjs";

/** @typedef {import("./option-types.mjs").OptionType} OptionType */
/** @typedef {Map<string, Set<string>>} Imports The names that a generated file imports, by their module. */

const PACKAGES = join(root, "packages");
/** A file that exists only for the compiler. It names the input type and the shape of every schema. */
const PROBE = join(PACKAGES, "core/src/option-types-probe.ts");

const types = Object.values(OPTION_TYPES).flat();
const { checker, program } = compile();
const schemaModules = await importSchemaModules();

/** @type {string[]} */
const problems = [];

for (const [file, own] of Object.entries(OPTION_TYPES)) {
  const path = join(PACKAGES, file);
  const text = format(path, renderFile(path, own));

  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    problems.push(`packages/${file} is out of date. Run node scripts/generate-option-types.mjs.`);
  }
}

for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;

function compile() {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

  const lines = types.flatMap(({ file, schema }, index) => {
    const exported = `typeof import(${JSON.stringify(join(PACKAGES, file))}).${schema}`;
    return [
      `export type Input${index} = z.input<${exported}>;`,
      `export type Shape${index} = (${exported})["shape"];`,
    ];
  });
  const probe = ['import type { z } from "zod";', ...lines].join("\n");

  const host = ts.createCompilerHost(options);
  host.readFile = (path) => (path === PROBE ? probe : ts.sys.readFile(path));
  const program = ts.createProgram([PROBE, join(PACKAGES, "core/src/index.ts")], options, host);
  return { program, checker: program.getTypeChecker() };
}

/** The meanings and defaults are values, which only the running schemas know. */
async function importSchemaModules() {
  const { module: config } = await runnerImport(join(root, "vitest.config.ts"));
  const { resolve } = /** @type {{ default: import("vite").UserConfig }} */ (config).default;

  /** @type {Map<string, Record<string, { shape: Record<string, import("./option-types.mjs").OptionSchema> }>>} */
  const modules = new Map();
  for (const { file } of types) {
    if (!modules.has(file)) modules.set(file, (await runnerImport(join(PACKAGES, file), { resolve })).module);
  }
  return modules;
}

/** @param {string} path @param {string} name */
function exportOf(path, name) {
  const module = checker.getSymbolAtLocation(/** @type {ts.SourceFile} */ (program.getSourceFile(path)));
  return module && checker.tryGetMemberInModuleExports(name, module);
}

/** @param {string} name */
function probedType(name) {
  return checker.getDeclaredTypeOfSymbol(/** @type {ts.Symbol} */ (exportOf(PROBE, name)));
}

/** @param {string} path @param {OptionType[]} own */
function renderFile(path, own) {
  /** @type {Imports} */
  const imports = new Map();
  const declarations = own.map((type) => renderType(type, path, imports));
  const importLines = [...imports].map(
    ([module, names]) => `import type { ${[...names]} } from "${module}";`,
  );

  const header =
    "// Generated from the options' schemas by scripts/generate-option-types.mjs. Do not edit it.";
  return `${[header, importLines.join("\n"), ...declarations].join("\n\n")}\n`;
}

/** @param {OptionType} type @param {string} path @param {Imports} imports */
function renderType(type, path, imports) {
  const index = types.indexOf(type);
  const [input, shape] = [probedType(`Input${index}`), probedType(`Shape${index}`)];
  const options = schemaModules.get(type.file)?.[type.schema]?.shape;
  if (!options) throw new Error(`packages/${type.file} exports no schema named ${type.schema}.`);

  const members = Object.entries(options).map(([name, option]) => {
    const comment = ts.displayPartsToString(shape.getProperty(name)?.getDocumentationComment(checker));
    const meaning = option.description ?? (comment || COMMON_MEANINGS[name]);
    if (!meaning) problems.push(`The option ${name} of ${type.name} has no description and no comment.`);

    const property = /** @type {ts.Symbol} */ (input.getProperty(name));
    const optional = property.flags & ts.SymbolFlags.Optional ? "?" : "";
    const text = typeText(checker.getTypeOfSymbol(property), {
      path,
      schemaFile: join(PACKAGES, type.file),
      imports,
    });
    return `${docComment(meaning ?? "", option.safeParse(undefined).data)}\n${name}${optional}: ${text};`;
  });
  return `/** ${type.meaning} */\nexport type ${type.name} = {\n${[...members, type.extra ?? ""].join("\n")}};`;
}

/** @param {string} meaning @param {unknown} fallback The option's default. */
function docComment(meaning, fallback) {
  // A first word that is a name or a value, such as `true,` or `http(s)://host`, keeps its case.
  const sentence = meaning
    .replace(/^(?!true|false)[a-z](?=[a-z']* )/, (letter) => letter.toUpperCase())
    .replace(/\.?$/, ".")
    .replaceAll("*/", "*\\/");

  const lines = sentence.replace(/\s+/g, " ").match(/\S.{0,104}(?=\s|$)|\S+/g) ?? [];
  const all = fallback === undefined ? lines : [...lines, `@default ${JSON.stringify(fallback)}`];
  return all.length === 1
    ? `/** ${all[0]} */`
    : ["/**", ...all.map((line) => ` * ${line}`), " */"].join("\n");
}

/**
 * The source text of a type. It adds the names in it to `imports`.
 * @param {ts.Type} type
 * @param {{ path: string, schemaFile: string, imports: Imports }} context
 * @param {ts.NodeBuilderFlags} flags
 * @returns {string}
 */
function typeText(type, context, flags = ts.NodeBuilderFlags.None) {
  const { NoTruncation, UseAliasDefinedOutsideCurrentScope } = ts.NodeBuilderFlags;
  const node = checker.typeToTypeNode(
    type,
    undefined,
    flags | NoTruncation | UseAliasDefinedOutsideCurrentScope,
  );

  /** @type {ts.PrintHandlers["substituteNode"]} */
  const substituteNode = (_, each) => {
    if (!ts.isTypeReferenceNode(each)) return each;

    const { symbol } = /** @type {{ symbol?: ts.Symbol }} */ (/** @type {unknown} */ (each.typeName));
    const source = symbol?.declarations?.[0]?.getSourceFile();
    if (!symbol || !source) return each;

    // The schema's file re-exports the generated one, so importing from it would make a circle.
    if (source.fileName === context.schemaFile) return ts.factory.createIdentifier(inlined(symbol, context));

    const module = moduleOf(symbol, source, context.path);
    if (module) context.imports.set(module, (context.imports.get(module) ?? new Set()).add(symbol.name));
    // The compiler spells out default type arguments, which are noise to a reader.
    const isDefault = ["Schema", "RecordBatch", "Uint8Array"].includes(symbol.name);
    return isDefault ? ts.factory.createIdentifier(symbol.name) : each;
  };

  const printer = ts.createPrinter({ removeComments: true }, { substituteNode });
  const file = /** @type {ts.SourceFile} */ (program.getSourceFile(PROBE));
  const members = node && ts.isUnionTypeNode(node) ? node.types : [/** @type {ts.TypeNode} */ (node)];
  const texts = members.map((member) =>
    printer.printNode(ts.EmitHint.Unspecified, member, file).replace(/\s+/g, " "),
  );

  // The compiler's own order depends on what else it has looked at. The text form and `undefined` read best at the end.
  const rank = (/** @type {string} */ text) => ["string", "(string & {})", "undefined"].indexOf(text);
  return texts.sort((left, right) => rank(left) - rank(right) || (left < right ? -1 : 1)).join(" | ");
}

/** @param {ts.Symbol} symbol @param {Parameters<typeof typeText>[1]} context */
function inlined(symbol, context) {
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  if (!type.isClassOrInterface()) return `(${typeText(type, context, ts.NodeBuilderFlags.InTypeAlias)})`;

  const members = type.getProperties().map((member) => {
    const optional = member.flags & ts.SymbolFlags.Optional ? "?" : "";
    return `${member.name}${optional}: ${typeText(checker.getTypeOfSymbol(member), context)}`;
  });
  return `{ ${members.join("; ")} }`;
}

/**
 * The module from which the file `path` imports a symbol. It is undefined for a global.
 * @param {ts.Symbol} symbol @param {ts.SourceFile} source @param {string} path
 */
function moduleOf(symbol, source, path) {
  const { fileName } = source;
  if (symbol.name === "URL") return undefined;
  if (fileName.includes("/@types/node/")) {
    const declared = ts.findAncestor(symbol.declarations?.[0], isNodeModule);
    return (
      declared && `node:${/** @type {ts.ModuleDeclaration} */ (declared).name.text.replace("node:", "")}`
    );
  }
  if (program.isSourceFileDefaultLibrary(source)) return undefined;

  const library = /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(fileName)?.[1];
  if (library) return library;

  const [owner] = relative(PACKAGES, fileName).split("/");
  if (owner === relative(PACKAGES, path).split("/")[0])
    return relative(dirname(path), fileName).replace(/^\w/, "./$&");
  return owner === "core" && !exportOf(join(PACKAGES, "core/src/index.ts"), symbol.name)
    ? "@vecferry/core/qdrant"
    : `@vecferry/${owner}`;
}

/** @param {ts.Node} node */
function isNodeModule(node) {
  return ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name);
}

/** @param {string} path @param {string} text */
function format(path, text) {
  const biome = join(root, "node_modules/@biomejs/biome/bin/biome");
  const args = [biome, "check", "--write", `--stdin-file-path=${relative(root, path)}`];
  return execFileSync(process.execPath, args, { cwd: root, input: text, encoding: "utf8" });
}
