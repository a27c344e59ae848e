// Keeps Mesa loaded to the end. What its globals point to would otherwise look leaked.
int dlclose(void* library) {
    (void)library;
    return 0;
}
