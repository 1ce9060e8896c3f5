// Turns the paths of each framework into the form '/users/{id}'.

export function joinPaths(...parts: readonly string[]): string {
  return `/${parts.join('/')}`.replace(/\/{2,}/g, '/').replace(/(?<=.)\/$/, '');
}

/** Where the group that opens at `start` closes. */
function endOfGroup(source: string, start: number): number {
  let depth = 0;
  for (const { 0: token, index } of source.slice(start).matchAll(/\\.|\[(?:\\.|[^\]])*\]|[()]/g)) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (depth === 0) return start + index;
  }
  return source.length;
}

/** A path of Express or Koa. What is optional in it is taken to be there. */
function fromPattern(path: string): string {
  let [rest, done, unnamed] = [path, '', 0];
  while (rest) {
    const [token = '', name] = /^(?:[:*]"?([\w$]+)"?|\\.|.)/s.exec(rest) ?? [];
    const opens = token === '(' ? 0 : name && rest[token.length] === '(' ? token.length : undefined;
    const isParameter = name !== undefined || token === '*' || token === '(';
    done += isParameter ? `{${name ?? unnamed++}}` : /[{}?]/.test(token) ? '' : token.at(-1);
    rest = rest.slice(opens === undefined ? token.length : endOfGroup(rest, opens) + 1);
    if (isParameter) rest = rest.replace(/^[?*+]/, '');
  }
  return done;
}

/** The paths that a regular expression stands for, as far as it is made of text, groups and alternatives. */
export function fromRegExp({ source }: RegExp, names: readonly unknown[] = []): string[] {
  const paths = [''];
  let groups = 0;
  for (let at = 0; at < source.length; at++) {
    const [token = '', own] =
      /^(?:\(\?:|\(\?<?[=!]|\(\?<(\w+)>|\.[*+]|(?:\\[dw]|\[[^\]]*\])(?:\{[\d,]*\})?|\\.|.)/s.exec(source.slice(at)) ??
      [];
    const isLook = /^\(\?<?[=!]/.test(token);
    const isCapture = token === '(' || own !== undefined;
    if (token === '|') paths.push('');
    else if (isCapture || /^(\..|\\[dw]|\[)/.test(token))
      paths[paths.length - 1] += `{${own ?? names[groups] ?? groups}}`;
    else if (!/^[()^$?*+]/.test(token)) paths[paths.length - 1] += token.at(-1) as string;
    groups += Number(isCapture);
    at = isCapture || isLook ? endOfGroup(source, at) : at + token.length - 1;
  }
  return [...new Set(paths.map((path) => joinPaths(path)))].filter((path, i) => i === 0 || path !== '/');
}

export function pathsOf(path: unknown): string[] {
  if (Array.isArray(path)) return path.flatMap(pathsOf);
  return typeof path === 'string' ? [fromPattern(path)] : fromRegExp(path as RegExp);
}

/** Whether a path begins with a prefix, whatever each calls its parameters. */
export function isUnder(path: string, prefix: string): boolean {
  const own = path.split('/');
  return joinPaths(prefix)
    .split('/')
    .every((segment, i) => !segment || segment === own[i] || segment.startsWith('{'));
}
