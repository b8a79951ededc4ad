alg big 0 0
alg big 0 2
alg big 1 1
geo big 0 1
geo big 1 0
art small 0 1
