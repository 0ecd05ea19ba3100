const GENERATED_PATH =
  /(^|\/)(__generated__|generated|\.next|\.nuxt|\.svelte-kit)\/|[.-](generated|gen|min|bundle)\.[cm]?[jt]sx?$/;
const BUILD_OUTPUT = /(^|\/)dist\/.*\.[cm]?js$/;
const GENERATED_NOTICE =
  /@generated|\b(auto-?|automatically |code |is |was )generated\b|generated (by|from|file|code)\b|do not (edit|modify)/i;
/** What tsc, Babel and esbuild leave in their output. */
const COMPILER_MARK =
  /^\/\/# sourceMappingURL=|^Object\.defineProperty\(exports, "__esModule"|^var (__decorate|__defProp) = /m;

export const isInstalled = (path: string): boolean => /(^|\/)(node_modules|\.yarn)\//.test(path);

/** Why a file is not the user's to edit, if so. */
export function whyNotEditable(path: string, text: string): string | undefined {
  if (isInstalled(path)) return `${path} belongs to a dependency`;
  const header = /^(?:\s+|#!.*|\/\/.*|\/\*[^]*?\*\/|['"]use \w+['"];?)*/.exec(text)![0];
  const isGenerated =
    GENERATED_PATH.test(path) ||
    BUILD_OUTPUT.test(path) ||
    GENERATED_NOTICE.test(header) ||
    COMPILER_MARK.test(text);
  return isGenerated ? `${path} is a generated file` : undefined;
}
