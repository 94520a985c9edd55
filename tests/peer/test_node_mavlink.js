// Every message in Skein's table, both ways through node-mavlink, and every constant against it.
// Arguments: the translator (translator.c), then the headers of constants.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { readFileSync } = require("node:fs");
const mavlink = require("node-mavlink");

/** @typedef {import("node-mavlink").Definition} Definition */
/** @typedef {import("node-mavlink").Field} Field */
/** @typedef {import("node-mavlink").Message} Message */
/** @typedef {number | bigint} Scalar */
/** @typedef {{name: string, type: string, count: number, extension: boolean}} OurField */
/** @typedef {{name: string, id: number, extra: number, fields: OurField[]}} Layout */
/**
 * @typedef {object} Trial One packet, and how it is signed.
 * @property {Definition} definition
 * @property {number} known How many of its fields Skein knows; the rest are extensions.
 * @property {number[]} header Its system, component and sequence.
 * @property {Scalar[][]} values The elements of each field.
 * @property {Buffer | null} key
 * @property {number} link
 * @property {number} milliseconds Since 2015.
 */

const V2 = mavlink.MavLinkProtocolV2;
const DIALECTS = [mavlink.minimal, mavlink.standard, mavlink.common, mavlink.ardupilotmega];
const TRIALS = 100; // of each message, signed, and as many unsigned
const STAMPS_PER_MILLISECOND = 100;
const ODD_FLOATS = [NaN, Infinity, -Infinity, -0, 2 ** -149, (2 - 2 ** -23) * 2 ** 127];
const [translator, ...headers] = process.argv.slice(2);

/** The enumerations that have the constants with each prefix. */
const ENUMERATIONS = {
  MAV_ATTITUDE_: ["AttitudeTargetTypemask"],
  MAV_AUTOPILOT_: ["MavAutopilot"],
  MAV_CMD_: ["MavCmd"],
  MAV_COMPONENT_: ["MavComponent"],
  MAV_ESTIMATOR_: ["EstimatorStatusFlags", "EkfStatusFlags"],
  MAV_FRAME_: ["MavFrame"],
  MAV_HEADING_: ["HeadingType"],
  MAV_IGNORE_: ["PositionTargetTypemask"],
  MAV_LANDED_STATE_: ["MavLandedState"],
  MAV_MODE_FLAG_: ["MavModeFlag"],
  MAV_PARAM_TYPE_: ["MavParamType"],
  MAV_POSITION_: ["PositionTargetTypemask"],
  MAV_RESULT_: ["MavResult"],
  MAV_SEVERITY_: ["MavSeverity"],
  MAV_STATE_: ["MavState"],
  MAV_TYPE_: ["MavType"],
};

/**
 * The members that make up each constant that is not named after one.
 * @type {Record<string, string[]>}
 */
const MEMBERS = {
  MAV_AUTOPILOT_ARDUPILOT: ["ARDUPILOTMEGA"],
  MAV_COMPONENT_AUTOPILOT: ["AUTOPILOT1"],
  MAV_ESTIMATOR_POSITION_HORIZONTAL: ["POS_HORIZ_ABS"],
  MAV_ESTIMATOR_POSITION_VERTICAL: ["POS_VERT_ABS"],
  MAV_ESTIMATOR_VELOCITY_HORIZONTAL: ["VELOCITY_HORIZ"],
  MAV_ESTIMATOR_VELOCITY_VERTICAL: ["VELOCITY_VERT"],
  MAV_IGNORE_ACCELERATION: ["AX_IGNORE", "AY_IGNORE", "AZ_IGNORE"],
  MAV_IGNORE_POSITION: ["X_IGNORE", "Y_IGNORE", "Z_IGNORE"],
  MAV_IGNORE_VELOCITY: ["VX_IGNORE", "VY_IGNORE", "VZ_IGNORE"],
  MAV_IGNORE_YAW: ["YAW_IGNORE"],
  MAV_IGNORE_YAW_RATE: ["YAW_RATE_IGNORE"],
  MAV_MODE_FLAG_ARMED: ["SAFETY_ARMED"],
  MAV_MODE_FLAG_CUSTOM_MODE: ["CUSTOM_MODE_ENABLED"],
};

/**
 * Runs the translator, and returns its lines.
 * @param {string} job
 * @param {string[]} lines
 */
function translate(job, lines) {
  const input = lines.map((line) => `${line}\n`).join("");
  const output = execFileSync(translator, [job], { input, encoding: "utf8", maxBuffer: 2 ** 26 });
  return output.trimEnd().split("\n");
}

let state = 1;

/**
 * A whole number below `count`, from a xorshift generator with a fixed seed.
 * @param {number} count
 */
function below(count) {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return Math.floor(((state >>> 0) / 2 ** 32) * count);
}

/** @param {Field} field */
const typeOf = (field) => field.type.replace(/\[\]|_mavlink_version/, "");

/** @param {Field} field */
const countOf = (field) => Math.max(field.length, 1);

/**
 * An element of a field. An integer has any number of bits, so that a payload may end within one.
 * @param {Field} field
 * @returns {Scalar}
 */
function randomScalar(field) {
  const type = typeOf(field);
  if (type === "char") return 1 + below(255);
  if (type === "float") {
    const ordinary = Math.fround((below(2 ** 25) - 2 ** 24) * 2 ** (below(80) - 60));
    return below(8) === 0 ? ODD_FLOATS[below(ODD_FLOATS.length)] : ordinary;
  }
  const width = 8 * field.size;
  const random = (BigInt(below(2 ** 32)) << 32n) | BigInt(below(2 ** 32));
  const bits = BigInt.asUintN(below(2) ? width : below(width), below(8) ? random : -1n);
  const value = type.startsWith("u") ? bits : BigInt.asIntN(width, bits);
  return width === 64 ? value : Number(value);
}

/**
 * The elements of a field: random, or all zero. A text may fill its field.
 * @param {Field} field
 * @param {boolean} filled
 */
function randomValue(field, filled) {
  const count = countOf(field);
  const length = typeOf(field) === "char" && below(2) ? below(count) : count;
  const zero = field.type.includes("64") ? 0n : 0;
  return Array.from(Array(count), (_, i) => (filled && i < length ? randomScalar(field) : zero));
}

/**
 * Packets whose values stop at each field in turn, up to the last of `fields`.
 * @param {Layout} layout
 * @param {Definition} definition
 * @param {number} fields
 * @returns {Trial[]}
 */
function randomTrials(layout, definition, fields) {
  return Array.from({ length: 2 * TRIALS }, (_, trial) => {
    const filled = trial < TRIALS ? (trial >> 1) % (fields + 1) : fields;
    return {
      definition,
      known: layout.fields.length,
      header: [below(256), below(256), below(256)],
      values: definition.FIELDS.map((field, i) => randomValue(field, i < filled)),
      key: trial % 2 ? Buffer.from(Array.from({ length: 32 }, () => below(256))) : null,
      link: below(256),
      milliseconds: below(2 ** 32) * 600 + below(600),
    };
  });
}

/**
 * node-mavlink's object for a trial.
 * @param {Trial} trial
 */
function messageOf({ definition, values }) {
  const message = new definition();
  definition.FIELDS.forEach((field, i) => {
    const text = () => String.fromCharCode(...values[i].filter(Boolean).map(Number));
    if (field.type === "char[]") message[field.name] = text();
    else message[field.name] = field.length ? values[i] : values[i][0];
  });
  return message;
}

/**
 * node-mavlink's frame for a trial. It cuts trailing zeros; they are put back up to `length` bytes.
 * @param {Trial} trial
 * @param {number} length
 */
function frameOf(trial, length) {
  const [system, component, sequence] = trial.header;
  const protocol = new V2(system, component, trial.key ? V2.IFLAG_SIGNED : 0);
  let frame = protocol.serialize(messageOf(trial), sequence);
  if (frame[1] < length) {
    frame = Buffer.from([...frame.subarray(0, -2), ...Array(length - frame[1] + 2).fill(0)]);
    frame[1] = length;
    const checksum = mavlink.x25crc(frame, 1, 2, trial.definition.MAGIC_NUMBER);
    frame.writeUInt16LE(checksum, V2.PAYLOAD_OFFSET + length);
  }
  const time = V2.SIGNATURE_START_TIME + trial.milliseconds;
  return trial.key ? protocol.sign(frame, trial.link, trial.key, time) : frame;
}

/**
 * The start of a line for the translator.
 * @param {Trial} trial
 */
function signing({ key, link, milliseconds }) {
  return `${key ? key.toString("hex") : "-"} ${link} ${milliseconds * STAMPS_PER_MILLISECOND}`;
}

/**
 * A trial's packet, as far as Skein knows it.
 * @param {Trial} trial
 */
function scalarsOf({ definition, header, values, known }) {
  return [definition.MSG_ID, ...header, ...values.slice(0, known).flat()];
}

/**
 * Skein's definition is node-mavlink's, but that it may lack the last extensions.
 * @param {Layout} layout
 * @param {Definition} definition
 */
function checkDefinition(layout, definition) {
  const theirs = definition.FIELDS.map((field) => ({
    name: field.source,
    type: typeOf(field),
    count: countOf(field),
    extension: field.extension,
  }));
  assert.deepEqual(layout, {
    name: definition.MSG_NAME,
    id: definition.MSG_ID,
    extra: definition.MAGIC_NUMBER,
    fields: theirs.filter((field, i) => i < layout.fields.length || !field.extension),
  });
}

/**
 * node-mavlink reads what Skein writes, and would have written the same bytes.
 * @param {Trial[]} trials
 */
async function checkEncoding(trials) {
  const word = (/** @type {Scalar} */ value) => (Object.is(value, -0) ? "-0" : String(value));
  const lines = trials.map((trial) => [signing(trial), ...scalarsOf(trial).map(word)].join(" "));
  const frames = translate("encode", lines);

  // MAVLink keeps the first byte of a payload of zeros, which node-mavlink cuts.
  trials.forEach((trial, i) => assert.deepEqual(frames[i], frameOf(trial, 1).toString("hex")));

  const splitter = new mavlink.MavLinkPacketSplitter();
  splitter.end(Buffer.from(frames.join(""), "hex"));
  let count = 0;
  for await (const packet of splitter.pipe(new mavlink.MavLinkPacketParser())) {
    const trial = trials[count++];
    const { header, signature } = packet;
    assert.deepEqual([header.sysid, header.compid, header.seq], trial.header);
    assert.deepEqual(packet.protocol.data(packet.payload, trial.definition), messageOf(trial));
    assert.deepEqual(
      signature && [signature.linkId, signature.timestamp],
      trial.key && [trial.link, trial.milliseconds * STAMPS_PER_MILLISECOND]
    );
    assert.ok(!trial.key || (signature && signature.matches(trial.key)), "a wrong signature");
  }
  assert.deepEqual(count, trials.length);
}

/**
 * Skein reads what node-mavlink writes, cut short or in full.
 * @param {Trial[]} trials
 */
function checkDecoding(trials) {
  const lines = trials.map((trial) => {
    const frame = frameOf(trial, below(4) ? 0 : trial.definition.PAYLOAD_LENGTH);
    return `${signing(trial)} ${frame.toString("hex")}`;
  });
  const packets = translate("decode", lines);
  trials.forEach((trial, i) => {
    const expected = scalarsOf(trial);
    const read = packets[i].split(" ").map((word, k) => {
      if (typeof expected[k] === "bigint") return BigInt(word);
      return Number(word.replace("inf", "Infinity"));
    });
    assert.deepEqual(read, expected);
  });
}

/**
 * With a key, Skein refuses a frame that is unsigned, signed with another, or altered anywhere.
 * @param {Trial[]} trials
 */
function checkRefusing(trials) {
  const lines = trials.flatMap((trial) => {
    if (!trial.key) return [];
    const altered = frameOf(trial, 0);
    altered[below(altered.length)] ^= 1 << below(8);
    const otherKey = Buffer.from(trial.key.map((byte) => byte ^ 1));
    const frames = [null, otherKey].map((key) => frameOf({ ...trial, key }, 0));
    return [altered, ...frames].map((frame) => `${signing(trial)} ${frame.toString("hex")}`);
  });
  assert.deepEqual(translate("decode", lines), Array(3 * TRIALS).fill("refused"));
}

/**
 * The value of a member of an enumeration, in whichever dialect has it.
 * @param {string} enumeration
 * @param {string} member
 */
function memberOf(enumeration, member) {
  const values = DIALECTS.map((dialect) => (dialect[enumeration] || {})[member]);
  return values.find((value) => value !== undefined);
}

/**
 * Each constant in a header has node-mavlink's value. Returns how many there are.
 * @param {string} path
 */
function checkConstants(path) {
  const code = readFileSync(path, "utf8").replace(/\/\/.*/g, "");
  const constants = [...code.matchAll(/\b(MAV_\w+)([^,}\n]*)/g)];
  assert.ok(constants.length > 0, `${path} has no constants`);
  for (const [, name, rest] of constants) {
    const family = Object.entries(ENUMERATIONS).find(([prefix]) => name.startsWith(prefix));
    if (!family) throw new Error(`${name}: add its prefix to ENUMERATIONS`);
    for (const enumeration of family[1]) {
      const members = MEMBERS[name] || [name.slice(family[0].length)];
      const theirs = members.reduce((sum, part) => sum + Number(memberOf(enumeration, part)), 0);
      assert.ok(
        /=\s*\w/.test(rest) && Number(rest.replace("=", "")) === theirs,
        `${name}${rest}, but ${enumeration} has ${theirs} for ${members}`
      );
    }
  }
  return constants.length;
}

async function main() {
  /** @type {{layouts: Layout[], plane: number[], copter: number[]}} */
  const { layouts, plane, copter } = JSON.parse(translate("describe", [])[0]);
  assert.ok(layouts.length > 0, "there are no messages");
  for (const layout of layouts) {
    console.log(layout.name);
    const definition = DIALECTS.map((dialect) => dialect.REGISTRY[layout.id]).find(Boolean);
    if (!definition) throw new Error(`node-mavlink has no message ${layout.id}`);
    checkDefinition(layout, definition);
    await checkEncoding(randomTrials(layout, definition, layout.fields.length));
    const extended = randomTrials(layout, definition, definition.FIELDS.length);
    checkDecoding(extended);
    checkRefusing(extended);
  }

  const modes = (/** @type {string} */ enumeration, /** @type {string} */ names) =>
    names.split(" ").map((name) => memberOf(enumeration, name));
  assert.deepEqual(plane, modes("PlaneMode", "LOITER GUIDED CRUISE RTL FLY_BY_WIRE_A"));
  assert.deepEqual(copter, modes("CopterMode", "LOITER GUIDED POSHOLD RTL LAND"));
  const constants = headers.reduce((sum, path) => sum + checkConstants(path), 0);
  console.log(`${layouts.length} messages and ${constants} constants agree`);
}

// It has failed until it is seen to finish.
process.exitCode = 1;
main().then(() => (process.exitCode = 0), console.error);
