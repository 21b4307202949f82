const MAX_COMPARED_LENGTH = 80;

/** The candidate that `name` is most likely a misspelling of, if any is near enough. */
export function nearestName(name: string, candidates: readonly string[]): string | undefined {
  const wanted = comparable(name);
  let nearest: string | undefined;
  let least = Math.ceil(wanted.length / 2) + 0.5;
  for (const candidate of candidates) {
    const offered = comparable(candidate);
    if (offered === '') continue;
    const [shorter, longer] = wanted.length < offered.length ? [wanted, offered] : [offered, wanted];
    const isPart = shorter.length > 2 && longer.includes(shorter);
    const distance = Math.min(editDistance(wanted, offered), isPart ? 2 : Infinity);
    if (distance < least && distance < longer.length) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/**
 * Whether `candidate` is so near to `name` that it was very likely meant: a slip of one letter, or two in a long
 * name; other accents or punctuation; or a remark in brackets. `Phone 2` is no slip for `Phone 1`, nor `Rate` for `Date`.
 */
export function isMisspelling(name: string, candidate: string): boolean {
  const [wanted, offered] = [name, candidate].map((each) => comparable(each).replace(/[^\p{L}\p{N}]/gu, ''));
  const bare = comparable(candidate.replace(/[([].*[)\]]\s*$/, '')).replace(/[^\p{L}\p{N}]/gu, '');
  if (wanted === '' || wanted === offered || wanted === bare) return wanted !== '';
  const length = Math.max(wanted.length, offered.length);
  const digitsOf = (text: string): string => text.replace(/\P{N}/gu, '');
  if (length < 4 || digitsOf(wanted) !== digitsOf(offered)) return false;
  if (wanted.length === offered.length && length < 6 && wanted[0] !== offered[0]) return false;
  const isShuffled = [...wanted].sort().join('') === [...offered].sort().join('');
  return editDistance(wanted, offered) <= (length >= 12 || isShuffled ? 2 : 1);
}

function comparable(name: string): string {
  return name
    .slice(0, MAX_COMPARED_LENGTH)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\s\p{M}_-]/gu, '');
}

function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let index = 0; index < to.length; index++) {
      const replaced = previous[index] + (from[row] === to[index] ? 0 : 1);
      current.push(Math.min(replaced, previous[index + 1] + 1, current[index] + 1));
    }
    previous = current;
  }
  return previous[to.length];
}

/** The end of a message about a name that is none of the candidates. It is empty if none is near. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
