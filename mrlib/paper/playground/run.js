// One run, from the tables that Python has made of a system and a rule.

/**
 * @typedef {{kind: "all"}
 *   | {kind: "drawn", size: number}
 *   | {kind: "shapes", shapes: number[][][]}
 *   | {kind: "listed", lists: number[][], upTo: number[] | null}} Meetings
 *
 * @typedef {object} Rule
 * @property {string} meeting the name of its meetings
 * @property {number} listeners so many sites come first and alone take the outcome; 0 for all
 * @property {number} targets the mean number of spins that take an outcome
 * @property {boolean} takesNoise
 * @property {boolean} copies whether only one random voter is heard
 * @property {Record<number, number[][]>} [odds] by voters: the chances of plus, and of minus
 * @property {Record<number, number[]>} [needed] by voters: the votes for one leader, and for several
 *
 * @typedef {object} System
 * @property {Record<string, Rule>} rules
 * @property {Record<string, Meetings>} meetings
 * @property {number} [dim] for one that has a side
 * @property {number} [spins] for one that has none
 * @property {number[][]} [places]
 * @property {number[][]} [links]
 */

const NOBODY = -1;

/**
 * Return a source of uniform numbers, by Doty-Humphrey's small fast counting generator.
 * @param {number} seed
 */
function uniforms(seed) {
  const state = Int32Array.of(seed, 0x9e3779b9, 0x85ebca6b, 1);
  const next = () => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  };
  for (let i = 0; i < 20; i++) next(); // Nearby seeds part ways.
  return next;
}

class Run {
  /**
   * Two opinions start from the density of plus, and more from an even split.
   * @param {System} system
   * @param {{side: number, opinions: number, density: number}} start
   * @param {() => number} random
   */
  constructor(system, { side, opinions, density }, random) {
    this.system = system;
    this.side = side;
    /** @type {() => number} */
    this.random = random;
    this.time = 0;
    this.spins = new Uint8Array(system.spins ?? side ** (system.dim ?? 1));
    this.counts = new Int32Array(opinions);
    this.tally = new Int32Array(opinions);
    const plus = Math.floor(density * this.spins.length + random());
    const first = this.below(opinions);
    for (let site = 0; site < this.spins.length; site++) {
      const opinion = opinions > 2 ? (first + site) % opinions : Number(site < plus);
      const other = this.below(site + 1);
      this.spins[site] = this.spins[other];
      this.spins[other] = opinion;
      this.counts[opinion]++;
    }
  }

  /**
   * @param {number} n
   * @returns {number}
   */
  below(n) {
    return Math.floor(this.random() * n);
  }

  /** The opinion that all hold, or NOBODY. */
  get winner() {
    return this.counts[this.spins[0]] === this.spins.length ? this.spins[0] : NOBODY;
  }

  /**
   * Draw the sites of one meeting.
   * @param {Meetings} meetings
   * @returns {number[]}
   */
  meet(meetings) {
    const n = this.spins.length;
    if (meetings.kind === "all") return [this.below(n)];
    if (meetings.kind === "drawn") {
      /** @type {number[]} */
      const sites = [];
      while (sites.length < meetings.size) {
        const site = this.below(n);
        if (!sites.includes(site)) sites.push(site);
      }
      return sites;
    }
    if (meetings.kind === "shapes") {
      const { side } = this;
      const rows = n / side;
      const row = this.below(rows) + rows;
      const column = this.below(side) + side;
      const shape = meetings.shapes[this.below(meetings.shapes.length)];
      return shape.map((step) => ((row + step[0]) % rows) * side + ((column + step[1]) % side));
    }
    const { lists, upTo } = meetings;
    if (!upTo) return lists[this.below(lists.length)];
    const ticket = this.random();
    let low = 0;
    let high = lists.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ticket < upTo[middle]) high = middle;
      else low = middle + 1;
    }
    return lists[low];
  }

  /**
   * Tally the votes of a meeting, and return their number.
   * @param {Rule} rule
   * @param {number[]} sites
   * @param {boolean} hearsAll
   */
  count(rule, sites, hearsAll) {
    const { spins, tally } = this;
    for (let opinion = 0; opinion < tally.length; opinion++) {
      tally[opinion] = hearsAll ? this.counts[opinion] - Number(opinion === spins[sites[0]]) : 0;
    }
    const voters = hearsAll ? spins.length - 1 : sites.length - rule.listeners;
    if (rule.copies && voters) tally[spins[sites[1 + this.below(voters)]]]++;
    else for (let i = rule.listeners; i < sites.length; i++) tally[spins[sites[i]]]++;
    return voters;
  }

  /**
   * Return the opinion that the tally leads to, or NOBODY.
   * @param {Rule} rule
   * @param {number} voters
   * @param {number} noise
   */
  decide(rule, voters, noise) {
    const { tally } = this;
    const dissents = noise > 0 && this.random() < noise;
    if (rule.odds) {
      const [toPlus, toMinus] = rule.odds[voters].map((row) => row[tally[1]]);
      const toss = this.random();
      return toss < toPlus + toMinus ? Number(toss < toPlus !== dissents) : NOBODY;
    }
    let most = 0;
    let leaders = 0;
    for (const votes of tally) {
      leaders = votes > most ? 1 : leaders + Number(votes === most);
      most = Math.max(most, votes);
    }
    const needed = rule.needed?.[voters]?.[Number(leaders > 1)] ?? 1;
    if (most < (rule.copies ? 1 : needed)) return NOBODY;
    for (;;) {
      const opinion = this.below(tally.length);
      if ((tally[opinion] === most) !== dissents || leaders === tally.length) return opinion;
    }
  }

  /**
   * Go on for about this time and at least one attempt, or to a consensus that lasts.
   * @param {number} time
   * @param {Rule} rule
   * @param {number} noise
   */
  advance(time, rule, noise) {
    const { spins, counts } = this;
    const meetings = this.system.meetings[rule.meeting];
    const step = rule.targets / spins.length;
    for (let left = Math.max(1, Math.round(time / step)); left > 0; left--) {
      if (!noise && this.winner !== NOBODY) return;
      this.time += step;
      const sites = this.meet(meetings);
      const opinion = this.decide(rule, this.count(rule, sites, meetings.kind === "all"), noise);
      if (opinion === NOBODY) continue;
      for (let i = 0; i < (rule.listeners || sites.length); i++) {
        counts[spins[sites[i]]]--;
        counts[opinion]++;
        spins[sites[i]] = opinion;
      }
    }
  }
}
