// Vector arithmetic for either precision; the optimiser inlines all of it.

export function add<T>(a: v128, b: v128): v128 {
  return v128.add<T>(a, b);
}

export function sub<T>(a: v128, b: v128): v128 {
  return v128.sub<T>(a, b);
}

export function mul<T>(a: v128, b: v128): v128 {
  return v128.mul<T>(a, b);
}

export function splat<T>(value: f64): v128 {
  return sizeof<T>() === 4 ? f32x4.splat(f32(value)) : f64x2.splat(value);
}

export function read<T>(at: usize): f64 {
  return sizeof<T>() === 4 ? f64(load<f32>(at)) : load<f64>(at);
}

export function write<T>(at: usize, value: f64): void {
  if (sizeof<T>() === 4) store<f32>(at, f32(value));
  else store<f64>(at, value);
}

export function laneSum<T>(a: v128): f64 {
  if (sizeof<T>() === 8) return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
  const halves = f32x4.add(a, highs64(a, a));
  return f64(f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1));
}

export function lows32(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 4, 1, 5);
}

export function highs32(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 2, 6, 3, 7);
}

export function lows64(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 0, 2);
}

export function highs64(a: v128, b: v128): v128 {
  return v128.shuffle<i64>(a, b, 1, 3);
}
