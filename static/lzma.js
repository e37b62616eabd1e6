// A decoder for the .lzma format, following Igor Pavlov's specification in the LZMA SDK.

const HEADER_BYTES = 13;
const STATES = 12;

/** The adaptive chances of a 0, in 2048ths. */
const chances = (/** @type {number} */ count) => new Uint16Array(count).fill(1024);

class RangeDecoder {
  /** @param {Uint8Array} input */
  constructor(input) {
    this.input = input;
    // Both stand for unsigned 32-bit numbers. The stream's first byte is always 0.
    this.range = -1;
    this.code = new DataView(input.buffer, input.byteOffset).getInt32(HEADER_BYTES + 1);
    this.position = HEADER_BYTES + 5;
  }

  refill() {
    if (this.range >>> 24) return;
    if (this.position >= this.input.length) throw new Error("the download is cut short");
    this.range <<= 8;
    this.code = (this.code << 8) | this.input[this.position++];
  }

  /**
   * @param {Uint16Array} model
   * @param {number} index
   */
  bit(model, index) {
    const chance = model[index];
    const bound = Math.imul(this.range >>> 11, chance);
    const bit = this.code >>> 0 < bound >>> 0 ? 0 : 1;
    if (bit) {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      model[index] = chance - (chance >> 5);
    } else {
      this.range = bound;
      model[index] = chance + ((2048 - chance) >> 5);
    }
    this.refill();
    return bit;
  }

  /** @param {number} count */
  evenBits(count) {
    let value = 0;
    for (let done = 0; done < count; done++) {
      this.range >>>= 1;
      const bit = this.code >>> 0 < this.range ? 0 : 1;
      this.code = (this.code - bit * this.range) | 0;
      value = 2 * value + bit;
      this.refill();
    }
    return value;
  }

  /**
   * So many bits, each modelled given those before it.
   * @param {Uint16Array} model
   * @param {number} offset
   * @param {number} count
   */
  tree(model, offset, count, isLowestFirst = false) {
    let node = 1;
    let reversed = 0;
    for (let done = 0; done < count; done++) {
      const bit = this.bit(model, offset + node);
      node = 2 * node + bit;
      reversed |= bit << done;
    }
    return isLowestFirst ? reversed : node - (1 << count);
  }

  /**
   * A match's length, less 2.
   * @param {Uint16Array} model
   */
  length(model) {
    if (!this.bit(model, 0)) return this.tree(model, 2, 3);
    return this.bit(model, 1) ? 16 + this.tree(model, 18, 8) : 8 + this.tree(model, 10, 3);
  }

  /**
   * @param {Uint16Array} model
   * @param {number} offset
   * @param {number | undefined} expected The byte that the last match would have gone on with.
   */
  literal(model, offset, expected) {
    let node = 1;
    for (let shift = 7; expected !== undefined && shift >= 0; shift--) {
      const expectedBit = (expected >> shift) & 1;
      const bit = this.bit(model, offset + 256 * (1 + expectedBit) + node);
      node = 2 * node + bit;
      if (bit !== expectedBit) break;
    }
    while (node < 256) node = 2 * node + this.bit(model, offset + node);
    return node - 256;
  }
}

/**
 * Takes only what `xz --format=lzma --lzma1=lc=3,lp=0,pb=0` writes.
 * @param {Uint8Array} input
 * @param {number} size The length of the result.
 */
export function decode(input, size) {
  if (input[0] !== 3) throw new Error("the download is damaged");
  const [coder, output] = [new RangeDecoder(input), new Uint8Array(size)];
  const [isMatch, isRepeat, isOlder, isThird, isFourth, isLong] = Array.from({ length: 6 }, () => chances(STATES));
  const [literals, slots, nearBits, lowBits] = [768 * 8, 64 * 4, 115, 16].map(chances);
  const [newLengths, repeatLengths] = [274, 274].map(chances);

  /** A new match's distance, less 1. */
  const distance = (/** @type {number} */ length) => {
    const slot = coder.tree(slots, 64 * Math.min(length, 3), 6);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const least = (2 | (slot & 1)) << bits;
    if (slot < 14) return least + coder.tree(nearBits, least - slot, bits, true);
    return least + 16 * coder.evenBits(bits - 4) + coder.tree(lowBits, 0, 4, true);
  };

  const recent = [0, 0, 0, 0];
  for (let position = 0, state = 0; position < size;) {
    if (!coder.bit(isMatch, state)) {
      const context = position && output[position - 1] >> 5;
      output[position] = coder.literal(
        literals,
        768 * context,
        state < 7 ? undefined : output[position - recent[0] - 1],
      );
      position++;
      state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
      continue;
    }
    let length = 1;
    if (!coder.bit(isRepeat, state)) {
      length = 2 + coder.length(newLengths);
      recent.pop();
      recent.unshift(distance(length - 2));
      state = state < 7 ? 7 : 10;
    } else {
      const age = coder.bit(isOlder, state) && 1 + (coder.bit(isThird, state) && 1 + coder.bit(isFourth, state));
      recent.unshift(recent.splice(age, 1)[0]);
      if (age || coder.bit(isLong, state)) length = 2 + coder.length(repeatLengths);
      state = state >= 7 ? 11 : length > 1 ? 8 : 9;
    }
    for (const end = position + length; position < end; position++) output[position] = output[position - recent[0] - 1];
  }
  return output;
}
