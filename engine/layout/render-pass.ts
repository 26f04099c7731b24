// Render passes and framebuffers. Both are immutable.
import { array, enumeration, struct } from './define.ts';
import { Surface } from './image.ts';

export const MAX_COLOR_ATTACHMENTS = 8;
export const MAX_INPUT_ATTACHMENTS = 8;
export const MAX_ATTACHMENTS = 32;
export const UNUSED_ATTACHMENT = -1;

export const AttachmentLoad = enumeration(['load', 'clear', 'dontCare']);
export const AttachmentStore = enumeration(['store', 'dontCare']);

export const Attachment = struct({
  /** The format's index in the format table. */
  format: 'u32',
  samples: 'u32',
  /** For colour or depth. */
  load: 'u32',
  store: 'u32',
  stencilLoad: 'u32',
  stencilStore: 'u32',
  /** The subpasses that use it first and last, in any role: it is loaded in one and stored in the other. -1 if none does. */
  firstSubpass: 'i32',
  lastSubpass: 'i32',
});

/** Attachment indices. Every slot that is not used holds UNUSED_ATTACHMENT, beyond the counts too. */
export const Subpass = struct({
  /** Of its colour and depth attachments; 0 when it has none. */
  samples: 'u32',
  colorCount: 'u32',
  color: array('i32', MAX_COLOR_ATTACHMENTS),
  resolve: array('i32', MAX_COLOR_ATTACHMENTS),
  /** For each resolve attachment, the program that averages samples of its format. */
  resolvePrograms: array('usize', MAX_COLOR_ATTACHMENTS),
  depthStencil: 'i32',
  inputCount: 'u32',
  input: array('i32', MAX_INPUT_ATTACHMENTS),
});

export const RenderPassRecord = struct({
  /** JSON, for wrappers. */
  description: 'usize',
  attachmentCount: 'u32',
  subpassCount: 'u32',
  attachments: array(Attachment, MAX_ATTACHMENTS),
  subpasses: array(Subpass, 0),
});

export const FramebufferRecord = struct({
  /** JSON, for wrappers. */
  description: 'usize',
  /** No attachment is smaller. */
  width: 'u32',
  height: 'u32',
  attachmentCount: 'u32',
  attachments: array(Surface, 0),
});
