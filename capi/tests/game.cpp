// game SET.sofa OUT: a game's thread moves sources and changes heads and rooms while the audio
// thread renders, which must not allocate or free. Then OUT gets a tone across one change of head.
#include "support.h"

#include <atomic>
#include <thread>
#include <vector>

extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void *, size_t),
                                                         void (*)(const volatile void *));

constexpr int SOURCES = 16, BLOCK = 192;
static thread_local bool is_watched = false;
static std::atomic<int> heap_calls{0};

static auricle_head *built_in(size_t index) {
    auricle_head *head;
    OK(auricle_head_built_in(auricle_built_in_name(index), RATE, 0, nullptr, &head));
    return head;
}

static void cancel_a_load(const char *path) {
    auricle_progress *progress;
    auricle_head *head;
    OK(auricle_progress_create(&progress));
    std::thread loading([&] {
        FAILS(auricle_head_open(path, RATE, 0, progress, &head), AURICLE_CANCELLED, "cancelled");
    });
    while (auricle_progress_fraction(progress) == 0) std::this_thread::yield();
    OK(auricle_progress_cancel(progress));
    loading.join();
    EXPECT(head == nullptr && auricle_progress_fraction(progress) < 1);
    auricle_progress_destroy(progress);
}

static void play_a_game(auricle_head *const heads[2]) {
    auricle_renderer *renderer;
    OK(auricle_renderer_create(heads[0], SOURCES, &renderer));
    std::atomic<int> blocks{0};
    std::atomic<bool> is_over{false};
    std::thread audio([&] {
        const std::vector<float> sound(BLOCK, 0.01f);
        const std::vector<const float *> inputs(SOURCES, sound.data());
        float left[BLOCK], right[BLOCK];
        for (is_watched = true; !is_over; blocks++) {
            OK(auricle_render(renderer, inputs.data(), BLOCK, left, right));
            EXPECT(fabsf(left[0]) < 10 && fabsf(right[0]) < 10);
        }
        // A failure does not allocate either.
        EXPECT(auricle_render(renderer, nullptr, BLOCK, left, right) != AURICLE_OK);
        is_watched = false;
    });
    for (int step = 0; step < 300; step++) {
        auricle_source source;
        auricle_scene scene;
        OK(auricle_source_init(&source, sizeof source));
        OK(auricle_scene_init(&scene, sizeof scene));
        for (int index = 0; index < SOURCES; index++) {
            source.position[0] = 2 * sinf(0.1f * step + index);
            source.position[2] = 2 * cosf(0.1f * step + index);
            source.spread_degrees = step % 100;
            OK(auricle_set_source(renderer, index, &source));
        }
        scene.room = step / 50, scene.doppler = step / 70 % 2;
        OK(auricle_set_scene(renderer, &scene));
        if (step % 20 == 0) OK(auricle_set_head(renderer, heads[step / 20 % 2]));
        for (int wanted = blocks + 8; blocks < wanted;) std::this_thread::yield();
    }
    is_over = true;
    audio.join();
    auricle_renderer_destroy(renderer);
}

static void change_head_under_a_tone(auricle_head *const heads[2], const char *path) {
    auricle_renderer *renderer;
    OK(auricle_renderer_create(heads[0], 1, &renderer));
    FILE *out = fopen(path, "wb");
    for (int first = 0; first < RATE; first += BLOCK) {
        float tone[BLOCK], ears[2 * BLOCK];
        const float *inputs[] = {tone};
        for (int at = 0; at < BLOCK; at++) tone[at] = 0.25 * sin(2 * M_PI * 200 * (first + at) / RATE);
        if (first == 100 * BLOCK) OK(auricle_set_head(renderer, heads[1]));
        OK(auricle_render_interleaved(renderer, inputs, BLOCK, ears));
        EXPECT(fwrite(ears, sizeof ears, 1, out) == 1);
    }
    EXPECT(fclose(out) == 0);
    auricle_renderer_destroy(renderer);
}

int main(int count, char **arguments) {
    EXPECT(count == 3);
    __sanitizer_install_malloc_and_free_hooks([](const volatile void *, size_t) { heap_calls += is_watched; },
                                              [](const volatile void *) { heap_calls += is_watched; });
    // The watch does see the library's own allocations.
    is_watched = true;
    auricle_head *const heads[] = {built_in(0), built_in(1)};
    is_watched = false;
    EXPECT(heap_calls.exchange(0) > 0);

    cancel_a_load(arguments[1]);
    play_a_game(heads);
    EXPECT(heap_calls == 0);
    change_head_under_a_tone(heads, arguments[2]);
    for (auricle_head *head : heads) auricle_head_destroy(head);
}
