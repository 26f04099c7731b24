// A geometry job takes an equal share of the batch's work, be it part of one draw or hundreds of them, from indices to bins.
import { DrawRecord, DrawSnapshot, RasterFunction, RasterPolygonMode } from '../../generated/raster';
import { programEntry } from '../../runtime/programs';
import { threadScratch } from '../../runtime/thread';
import { binsAreFull } from '../bin-memory';
import { EMPTY_BOX, JobResult } from '../bins';
import { DRAW_WORK } from '../draws';
import { countersOf, JOB_BYTES, jobsOf, nextJobOf, Pass } from '../pass-state';
import { infoOf, snapshotOf } from '../window';
import { assemble } from './assemble';
import { binSurvivors } from './bin';
import { addClear, cullQueue, queueTriangles } from './cull';
import { findOutcodes } from './outcodes';
import { addPrimitives } from './primitives';
import {
  allocate,
  bufferOf,
  CLIP_WORD_BYTES,
  CLIP_WORDS,
  MAX_JOB_WORK,
  QUEUE,
  VERTEX_LIST,
  Workspace,
} from './workspace';

const MAX_PIECE_VERTEX_BYTES = 2 << 20;

function useSnapshot(work: Workspace, snapshot: DrawSnapshot): void {
  cullQueue(work);
  const info = infoOf(snapshot);
  const previous = work.snapshot;
  if (snapshot.info !== previous.info) {
    const vertices = min(CLIP_WORD_BYTES / (4 * info.clipWords), MAX_PIECE_VERTEX_BYTES / info.vertexBytes);
    work.pieceLimit = min(MAX_JOB_WORK, vertices / 4);
    work.vertexKernel = programEntry(snapshot.program, RasterFunction.Vertices);
  }
  if (snapshot.info !== previous.info || snapshot.state.indexBytes !== previous.state.indexBytes) work.pieceUnits = 0;
  work.snapshot = snapshot;
  work.info = info;
}

function runPiece(work: Workspace, first: u32, units: u32, firstInstance: u32, instances: i32): void {
  assemble(work, first, units);
  if (work.primitiveCount === 0) return;
  const info = work.info;
  const primitives = work.primitiveCount * instances;
  const perInstance = (work.vertexCount + 3) & ~3;
  const vertices = allocate(work, perInstance * instances * info.vertexBytes);
  const mayNeedClipping = call_indirect<i32>(
    work.vertexKernel,
    work.draw.address,
    bufferOf(work, VERTEX_LIST),
    work.vertexCount,
    firstInstance,
    instances,
    vertices,
    bufferOf(work, CLIP_WORDS),
  );
  work.inputPrimitives += primitives;
  work.vertexInvocations += work.vertexCount * instances;
  if (info.discardsPrimitives) {
    work.free = vertices;
    return;
  }
  work.clippingInvocations += primitives;

  const plain = info.corners === 3 && info.polygonMode === RasterPolygonMode.Fill && info.primitiveIdOffset === 0;
  if (plain && !mayNeedClipping) {
    work.clippingPrimitives += primitives;
    for (let i = 0; i < instances; i++) queueTriangles(work, vertices + i * perInstance * info.vertexBytes);
  } else if (findOutcodes(work, vertices, perInstance * instances)) {
    for (let i = 0; i < instances; i++) addPrimitives(work, vertices, i * perInstance);
  } else work.free = vertices;
}

/** `from` and `to` count units through all the instances. @inline */
function runDraw(work: Workspace, draw: DrawRecord, from: u32, to: u32): void {
  if (draw.snapshot !== work.snapshot.address) useSnapshot(work, snapshotOf(draw));
  work.draw = draw;
  const units = draw.units;
  if (from === 0 && to === units && units <= work.pieceLimit) {
    runPiece(work, 0, units, 0, 1);
    return;
  }
  let at = from;
  while (at < to) {
    const first = at % units;
    const room = min(to - at, work.pieceLimit);
    const length = min(room, units - first);
    const instances = length === units ? room / units : 1;
    runPiece(work, first, length, at / units, instances);
    at += length * instances;
  }
}

function firstDrawEndingAfter(pass: Pass, position: u64): usize {
  let low: u32 = 0;
  let high = ((pass.drawsEnd - pass.listStart) as u32) / DrawRecord.SIZE;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (DrawRecord.at(pass.listStart + middle * DrawRecord.SIZE).workEnd > position) high = middle;
    else low = middle + 1;
  }
  return pass.listStart + low * DrawRecord.SIZE;
}

function openWorkspace(pass: Pass, job: u32): Workspace {
  const work = changetype<Workspace>(threadScratch());
  work.pass = pass;
  work.result = changetype<JobResult>(jobsOf(pass) + job * JOB_BYTES);
  work.result.box = EMPTY_BOX;
  work.result.first = 0;
  work.link = changetype<usize>(work.result) + offsetof<JobResult>('first');
  work.free = 0;
  work.freeEnd = 0;
  // The zero page stands for no snapshot.
  work.snapshot = DrawSnapshot.at(0);
  work.queueEnd = bufferOf(work, QUEUE);
  work.survivorCount = 0;
  work.inputPrimitives = 0;
  work.vertexInvocations = 0;
  work.clippingInvocations = 0;
  work.clippingPrimitives = 0;
  return work;
}

function reportCounts(work: Workspace): void {
  const counters = countersOf(work.pass);
  atomic.add<u64>(counters.inputPrimitivesAddress, work.inputPrimitives);
  atomic.add<u64>(counters.vertexInvocationsAddress, work.vertexInvocations);
  atomic.add<u64>(counters.clippingInvocationsAddress, work.clippingInvocations);
  atomic.add<u64>(counters.clippingPrimitivesAddress, work.clippingPrimitives);
}

/** A task claims its job only after it has seen room, so the jobs that a round finishes are always its first ones. */
export function runGeometryTask(argument: usize): void {
  const pass = changetype<Pass>(argument);
  if (binsAreFull(pass)) return;
  const job = atomic.add<u32>(nextJobOf(pass), 1);
  const work = openWorkspace(pass, job);
  const begin = pass.workStart + (job as u64) * pass.workPerJob;
  const end = begin + pass.workPerJob;
  for (let at = firstDrawEndingAfter(pass, begin); at < pass.drawsEnd; at += DrawRecord.SIZE) {
    const draw = DrawRecord.at(at);
    const drawEnd = draw.workEnd - DRAW_WORK;
    const drawStart = drawEnd - (draw.units as u64) * draw.instances;
    if (drawStart >= end) break;
    if (drawEnd <= max(begin, drawStart)) continue;
    if (draw.snapshot === 0) addClear(work, draw);
    else runDraw(work, draw, (max(begin, drawStart) - drawStart) as u32, (min(end, drawEnd) - drawStart) as u32);
  }
  cullQueue(work);
  binSurvivors(work);
  if (pass.counting) reportCounts(work);
}
