static unsigned char level;

void set(unsigned char value) { level = value; }
