/*
 * Auricle: sound round the head, for headphones. MIT or Apache-2.0.
 * This header is generated from the library's source.
 *
 * Load a head, create a renderer with it, place the sources from your game's thread, and render
 * in your audio callback. examples/orbit.c is a whole program.
 *
 * Places are in metres, on right-handed axes as in OpenGL: x is right, y is up, and a listener
 * who has not turned faces -z. For left-handed axes with z ahead, as in Unity, negate every z.
 *
 * A call that can fail returns AURICLE_OK or a failure, and auricle_last_error then gives the
 * cause. A failed call changes nothing, and sets *out to null. A null pointer is such a failure
 * unless the call allows it, and destroying null does nothing. Any other pointer must be valid.
 * Text is UTF-8.
 *
 * Start each structure with its _init call, and leave its size alone. Structures can then grow
 * in later versions without breaking your program.
 */
