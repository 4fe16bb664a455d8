export const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function metres(length: number): string {
  return length < 1000 ? `${length.toFixed(length < 10 ? 1 : 0)} m` : `${(length / 1000).toFixed(2)} km`;
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  const minutes = Math.floor(whole / 60);
  if (minutes === 0) return `${whole} s`;
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
